package org.sallyport.core.text;

/** Decimal digits of ASCII, for checks that run too often for a regular expression. */
public final class Digits {
  private Digits() {}

  /** Whether it has one or more, and nothing else. */
  public static boolean are(String text) {
    return !text.isEmpty() && end(text, 0) == text.length();
  }

  /** The same for at most so many. */
  public static boolean are(String text, int most) {
    return text.length() <= most && are(text);
  }

  /** Where those end that begin here. */
  public static int end(String text, int from) {
    int at = from;
    while (at < text.length() && is(text.charAt(at))) {
      at++;
    }
    return at;
  }

  public static boolean is(char c) {
    return c >= '0' && c <= '9';
  }
}
