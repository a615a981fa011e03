package org.sallyport.sip.message;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.sallyport.core.text.HeaderParameters;
import org.sallyport.core.text.Vocabulary;

/** The comma lists and semicolon parameters of SIP headers (RFC 3261 7.3.1). */
final class HeaderLists {
  private static final Vocabulary NAMES =
      new Vocabulary("branch expires lr ob received rport tag transport user");

  private HeaderLists() {}

  /** Splits outside quotes and angle brackets, and drops empty parts. */
  static List<String> split(String text, char separator) {
    if (text.indexOf(separator) < 0) {
      String whole = text.strip();
      return whole.isEmpty() ? List.of() : List.of(whole);
    }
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
    return List.copyOf(parts);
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
  static HeaderParameters<String> parameters(String text, int from) {
    if (from == text.length()) {
      return HeaderParameters.none();
    }
    HeaderParameters.Builder<String> parameters = new HeaderParameters.Builder<>(2);
    int start = from;
    while (start < text.length()) {
      int end = indexOutsideQuotes(text, ';', start);
      end = end < 0 ? text.length() : end;
      int equals = start;
      while (equals < end && text.charAt(equals) != '=') {
        equals++;
      }
      String name = NAMES.substring(text, start, equals).strip();
      if (equals < end || !name.isEmpty()) {
        parameters.add(
            name.toLowerCase(Locale.ROOT),
            equals < end ? text.substring(equals + 1, end).strip() : "");
      }
      start = end + 1;
    }
    return parameters.build();
  }

  static String join(Map<String, String> parameters) {
    if (parameters.isEmpty()) {
      return "";
    }
    StringBuilder text = new StringBuilder(64);
    parameters.forEach(
        (name, value) ->
            text.append(';').append(name).append(value.isEmpty() ? "" : "=").append(value));
    return text.toString();
  }
}
