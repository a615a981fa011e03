package org.sallyport.phone.load;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/**
 * A message from the core, searched and never parsed. It knows header names only in their long form
 * and usual case, without folding; {@code SipMessage} is the one that knows all of SIP.
 */
final class UnparsedMessage {
  private static final String VERSION = "SIP/2.0 ";
  private static final int STATUS_END = VERSION.length() + 3;

  private final String text;

  UnparsedMessage(byte[] bytes, int offset, int length) {
    text = new String(bytes, offset, length, StandardCharsets.ISO_8859_1);
  }

  /** Zero for a request. */
  int status() {
    return text.startsWith(VERSION) && text.length() > STATUS_END
        ? Integer.parseInt(text, VERSION.length(), STATUS_END, 10)
        : 0;
  }

  boolean isRequest(String method) {
    return text.startsWith(method + " ");
  }

  /** That of the top Via. */
  String branch() {
    String via = header("Via");
    int found = via.indexOf("branch=");
    int start = found < 0 ? via.length() : found + "branch=".length();
    int end = start;
    while (end < via.length() && via.charAt(end) != ';' && via.charAt(end) != ',') {
      end++;
    }
    return via.substring(start, end);
  }

  /** The first line of that name, or the empty text. */
  String header(String name) {
    String label = "\r\n" + name + ":";
    int at = text.indexOf(label);
    return at < 0 ? "" : valueAt(at + label.length());
  }

  List<String> lines(String name) {
    String label = "\r\n" + name + ":";
    List<String> values = new ArrayList<>();
    for (int at = text.indexOf(label); at >= 0; at = text.indexOf(label, at + 1)) {
      values.add(valueAt(at + label.length()));
    }
    return values;
  }

  /** All lines of those names, ready to stand in another message. */
  String copy(String... names) {
    StringBuilder copied = new StringBuilder();
    for (String name : names) {
      lines(name).forEach(value -> copied.append(name).append(": ").append(value).append("\r\n"));
    }
    return copied.toString();
  }

  private String valueAt(int start) {
    int end = text.indexOf('\r', start);
    return text.substring(start, end < 0 ? text.length() : end).strip();
  }
}
