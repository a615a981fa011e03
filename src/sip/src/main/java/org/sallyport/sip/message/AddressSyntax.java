package org.sallyport.sip.message;

import org.sallyport.core.text.Digits;
import org.sallyport.core.text.Token;

/**
 * Says whether a URI or an address is well formed (RFC 3261 25.1). They are forwarded as they were
 * written, so it refuses whatever the next hop could read as another address than we do.
 */
final class AddressSyntax {
  private AddressSyntax() {}

  static boolean isAddress(NameAddress address) {
    String text = address.text();
    int open = HeaderLists.indexOutsideQuotes(text, '<', 0);
    int end = open < 0 ? address.uri().length() : text.indexOf('>', open) + 1;
    return end > open
        && isUri(address.uri())
        && (open < 0
            ? address.uri().indexOf(',') < 0
            : isDisplayName(text.substring(0, open).strip()))
        && areParameters(text.substring(end).strip());
  }

  /** From or To. Of two tags, we and the next hop might each take another. */
  static boolean isParty(NameAddress address) {
    String text = address.text();
    String parameters =
        text.substring(
            text.indexOf('>', Math.max(0, HeaderLists.indexOutsideQuotes(text, '<', 0))) + 1);
    int tags = 0;
    for (String parameter : HeaderLists.split(parameters, ';')) {
      tags += isTag(parameter) ? 1 : 0;
    }
    return tags < 2 && isAddress(address);
  }

  private static boolean isTag(String parameter) {
    int equals = parameter.indexOf('=');
    return (equals < 0 ? parameter : parameter.substring(0, equals).strip())
        .equalsIgnoreCase("tag");
  }

  static boolean isSipScheme(String uri) {
    return uri.regionMatches(true, 0, "sip:", 0, 4) || uri.regionMatches(true, 0, "sips:", 0, 5);
  }

  static boolean isUri(String uri) {
    int colon = uri.indexOf(':');
    if (colon < 1
        || colon == uri.length() - 1
        || !Character.isLetter(uri.charAt(0))
        || !consistsOf(uri.substring(0, colon), "+-.")
        || hasAnyOf(uri, " \t<>\"\\")
        || hasControl(uri)) {
      return false;
    }
    return !isSipScheme(uri) || hasHost(uri, colon + 1);
  }

  private static boolean hasHost(String uri, int afterScheme) {
    int at = uri.indexOf('@');
    int start = at < 0 ? afterScheme : at + 1;
    int end = start;
    while (end < uri.length() && uri.charAt(end) != ';' && uri.charAt(end) != '?') {
      end++;
    }
    String hostPort = uri.substring(start, end);
    int colon = hostPort.indexOf(':', Math.max(0, hostPort.indexOf(']')));
    String host = colon < 0 ? hostPort : hostPort.substring(0, colon);
    boolean isIpv6 = host.startsWith("[") && host.endsWith("]");
    boolean isHost =
        isIpv6 ? consistsOf(host.substring(1, host.length() - 1), ":.%") : consistsOf(host, "-._");
    return isHost && (colon < 0 || Digits.are(hostPort.substring(colon + 1)));
  }

  /** Phones leave commas and letters beyond ASCII unquoted. */
  private static boolean isDisplayName(String name) {
    return isQuoted(name) || !hasAnyOf(name, "\":>");
  }

  private static boolean areParameters(String text) {
    if (text.isEmpty()) {
      return true;
    }
    for (String parameter : HeaderLists.split(text, ';')) {
      int equals = parameter.indexOf('=');
      String value = equals < 0 ? "" : parameter.substring(equals + 1).strip();
      if (!Token.is(equals < 0 ? parameter : parameter.substring(0, equals).strip())
          || !(isQuoted(value) || !hasAnyOf(value, "\"<>,"))) {
        return false;
      }
    }
    return text.charAt(0) == ';';
  }

  private static boolean isQuoted(String text) {
    if (!text.startsWith("\"")) {
      return false;
    }
    int at = 1;
    while (at < text.length() && text.charAt(at) != '"') {
      at += text.charAt(at) == '\\' ? 2 : 1;
    }
    return at == text.length() - 1;
  }

  /** Whether it has one or more letters, digits and these marks, and nothing else. */
  private static boolean consistsOf(String text, String marks) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (!Digits.is(c)
          && !(c >= 'a' && c <= 'z')
          && marks.indexOf(c) < 0
          && !Character.isLetterOrDigit(c)) {
        return false;
      }
    }
    return !text.isEmpty();
  }

  private static boolean hasAnyOf(String text, String marks) {
    for (int i = 0; i < marks.length(); i++) {
      if (text.indexOf(marks.charAt(i)) >= 0) {
        return true;
      }
    }
    return false;
  }

  private static boolean hasControl(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (Character.isISOControl(text.charAt(i))) {
        return true;
      }
    }
    return false;
  }
}
