package org.sallyport.sip.message;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.text.Digits;

/** A message's first line, read once for all edits of the message. It takes any text. */
final class StartLine {
  static final String VERSION = "SIP/2.0";

  final String text;
  final boolean isRequest;

  /** A request's method. */
  final String firstWord;

  /** A request's URI, or a response's status code. */
  final String secondWord;

  /** Zero for a request or a malformed response. */
  final int status;

  /** Whether {@link MessageSyntax} has accepted it. A race only repeats the check. */
  boolean isChecked;

  @SuppressWarnings("NullableOptional")
  private @Nullable Optional<SipUri> sipUri;

  StartLine(String text) {
    this.text = text;
    isRequest = !text.regionMatches(true, 0, "SIP/", 0, 4);
    firstWord = word(text, 0);
    secondWord = word(text, 1);
    status =
        !isRequest && secondWord.length() == 3 && Digits.are(secondWord)
            ? Integer.parseInt(secondWord)
            : 0;
  }

  static StartLine request(String method, String uri) {
    return new StartLine(method + " " + uri + " " + VERSION);
  }

  static StartLine response(int status, String phrase) {
    return new StartLine(VERSION + " " + status + " " + phrase);
  }

  Optional<SipUri> sipUri() {
    Optional<SipUri> known = sipUri;
    if (known == null) {
      known = SipUri.parse(secondWord);
      sipUri = known;
    }
    return known;
  }

  /** Counted from zero. Empty if the text has fewer. */
  static String word(String text, int index) {
    int start = 0;
    int end = 0;
    for (int i = 0; i <= index; i++) {
      start = end;
      while (start < text.length() && isSpace(text.charAt(start))) {
        start++;
      }
      end = start;
      while (end < text.length() && !isSpace(text.charAt(end))) {
        end++;
      }
    }
    return text.substring(start, end);
  }

  private static boolean isSpace(char c) {
    return c <= ' ' && (c == ' ' || c == '\t' || c == '\n' || c == '\r' || c == '\f');
  }
}
