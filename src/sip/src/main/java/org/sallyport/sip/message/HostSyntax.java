package org.sallyport.sip.message;

import org.sallyport.core.text.Digits;

/** Finds the host and the port in a URI or a Via entry (RFC 3261 25.1). */
final class HostSyntax {
  private static final int MAX_PORT_DIGITS = 5;

  private HostSyntax() {}

  /** Where the name, address or IPv6 reference ends that begins here, or -1 if none does. */
  static int endOfHost(String text, int from) {
    boolean isIpv6 = text.startsWith("[", from);
    int start = isIpv6 ? from + 1 : from;
    int at = start;
    while (at < text.length() && (isIpv6 ? inIpv6(text.charAt(at)) : inName(text.charAt(at)))) {
      at++;
    }
    if (at == start || (isIpv6 && !text.startsWith("]", at))) {
      return -1;
    }
    return isIpv6 ? at + 1 : at;
  }

  /** Where the port's digits end that begin here, or -1 if there are none or too many. */
  static int endOfPort(String text, int from) {
    int end = Digits.end(text, from);
    return end == from || end - from > MAX_PORT_DIGITS ? -1 : end;
  }

  private static boolean inName(char c) {
    return isLetterUpTo('z', c) || Digits.is(c) || c == '.' || c == '-' || c == '_';
  }

  private static boolean inIpv6(char c) {
    return isLetterUpTo('f', c) || Digits.is(c) || c == ':' || c == '.';
  }

  private static boolean isLetterUpTo(char last, char c) {
    int lower = c | 0x20;
    return lower >= 'a' && lower <= last;
  }
}
