package org.sallyport.core.identity;

import java.util.HexFormat;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sallyport.core.text.Digits;

/**
 * Public user identity, in the canonical form of TS 29.228 6: a SIP or tel URI without port,
 * parameters, headers, needless escapes or visual separators. So equal identities are equal.
 */
public record Impu(String uri) {
  private static final int MAX_LENGTH = 255;
  private static final Pattern SIP =
      Pattern.compile(
          "(?i)sips?:(?:([\\w.!~*'()%&=+$,;?/-]+)(?::[^@]*)?@)?([a-z0-9._-]+|\\[[0-9a-f:.]+\\])(?::[0-9]+)?([;?].*)?");
  private static final Pattern TEL = Pattern.compile("(?i)tel:(\\+?[0-9a-f*#().-]+)(?:;.*)?");
  private static final Pattern GLOBAL_NUMBER = Pattern.compile("(\\+[0-9().-]+)(?:;.*)?");
  private static final Pattern ESCAPE = Pattern.compile("%([0-9a-fA-F]{2})");
  private static final Pattern PLAIN = Pattern.compile("[\\w.!~*'()+-]");

  public Impu {
    String given = uri;
    uri = canonical(given);
    // Such as tel:() or sip:%2%41@host, which would be read as another identity once stored.
    if (!uri.equals(given) && !canonical(uri).equals(uri)) {
      throw new IllegalArgumentException("an IMPU has a broken escape");
    }
    if (uri.length() > MAX_LENGTH) {
      throw new IllegalArgumentException("an IMPU has at most " + MAX_LENGTH + " characters");
    }
  }

  /** Empty if the URI cannot be a public identity. */
  public static Optional<Impu> tryParse(String uri) {
    try {
      return Optional.of(new Impu(uri));
    } catch (IllegalArgumentException notAnIdentity) {
      return Optional.empty();
    }
  }

  public boolean isTel() {
    return uri.startsWith("tel:");
  }

  /** Whether it is of the usual form, which is canonical already. */
  private static boolean isPlain(String uri) {
    if (uri.startsWith("tel:+")) {
      return isAll(uri, 5, uri.length(), false);
    }
    int at = uri.indexOf('@');
    boolean isNumber = uri.startsWith("sip:+");
    return uri.startsWith("sip:")
        && isAll(uri, isNumber ? 5 : 4, at, !isNumber)
        && isAll(uri, at + 1, uri.length(), true);
  }

  /** Whether there are one or more digits, or characters of a lower-case host name. */
  private static boolean isAll(String text, int from, int to, boolean orName) {
    for (int i = from; i < to; i++) {
      char c = text.charAt(i);
      if (!(Digits.is(c) || (orName && ((c >= 'a' && c <= 'z') || c == '.' || c == '-')))) {
        return false;
      }
    }
    return from < to;
  }

  private static String canonical(String uri) {
    if (isPlain(uri)) {
      return uri;
    }
    Matcher tel = TEL.matcher(uri);
    if (tel.matches()) {
      return "tel:" + withoutSeparators(tel.group(1));
    }
    Matcher sip = SIP.matcher(uri);
    if (!sip.matches()) {
      throw new IllegalArgumentException("an IMPU is a sip: or tel: URI");
    }
    String host = sip.group(2).toLowerCase(Locale.ROOT);
    if (sip.group(1) == null) {
      return "sip:" + host;
    }
    String user = ESCAPE.matcher(sip.group(1)).replaceAll(escape -> unescaped(escape.group(1)));
    Matcher number = GLOBAL_NUMBER.matcher(user);
    return "sip:" + (number.matches() ? withoutSeparators(number.group(1)) : user) + "@" + host;
  }

  private static String unescaped(String hex) {
    String character = Character.toString(HexFormat.fromHexDigits(hex));
    return PLAIN.matcher(character).matches() ? character : "%" + hex.toUpperCase(Locale.ROOT);
  }

  private static String withoutSeparators(String number) {
    return number.replaceAll("[().-]", "");
  }

  @Override
  public String toString() {
    return uri;
  }
}
