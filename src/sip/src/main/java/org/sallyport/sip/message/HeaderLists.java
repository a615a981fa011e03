package org.sallyport.sip.message;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The comma lists and semicolon parameters of SIP headers (RFC 3261 7.3.1). */
final class HeaderLists {
  private HeaderLists() {}

  /** Splits outside quotes and angle brackets, and drops empty parts. */
  static List<String> split(String text, char separator) {
    List<String> parts = new ArrayList<>();
    int start = 0;
    while (start < text.length()) {
      int end = indexOutsideQuotes(text, separator, start);
      end = end < 0 ? text.length() : end;
      String part = text.substring(start, end).strip();
      if (!part.isEmpty()) {
        parts.add(part);
      }
      start = end + 1;
    }
    return parts;
  }

  static int indexOutsideQuotes(String text, char wanted, int from) {
    // The library's search is many times faster than the walk below.
    if (text.indexOf(wanted, from) < 0) {
      return -1;
    }
    char closer = 0;
    for (int i = from; i < text.length(); i++) {
      char c = text.charAt(i);
      if (closer == '"' && c == '\\') {
        i++;
      } else if (closer != 0) {
        closer = c == closer ? 0 : closer;
      } else if (c == wanted) {
        return i;
      } else if (c == '"' || c == '<') {
        closer = c == '<' ? '>' : '"';
      }
    }
    return -1;
  }

  /** Names in lower case, in order. A parameter without a value has the empty one. */
  static Map<String, String> parameters(String text) {
    if (text.isEmpty()) {
      return Map.of();
    }
    Map<String, String> parameters = new LinkedHashMap<>();
    for (String part : split(text, ';')) {
      int equals = part.indexOf('=');
      String name = equals < 0 ? part : part.substring(0, equals).strip();
      parameters.putIfAbsent(
          name.toLowerCase(Locale.ROOT), equals < 0 ? "" : part.substring(equals + 1).strip());
    }
    return Collections.unmodifiableMap(parameters);
  }

  static String join(Map<String, String> parameters) {
    StringBuilder text = new StringBuilder();
    parameters.forEach(
        (name, value) ->
            text.append(';').append(name).append(value.isEmpty() ? "" : "=").append(value));
    return text.toString();
  }
}
