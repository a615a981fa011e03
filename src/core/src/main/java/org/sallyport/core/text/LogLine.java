package org.sallyport.core.text;

import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;

/** {@code EVENT name="value" ...} in printable ASCII. No value can end its field or its line. */
public final class LogLine {
  public static final String ACTIONS = "org.sallyport.security.actions";

  private static final int MAX_VALUE = 700;

  private final String event;
  private final Map<String, String> fields = new LinkedHashMap<>();

  public LogLine(String event) {
    this.event = event;
  }

  /** An operator's action, for the logger {@link #ACTIONS}. */
  public static LogLine action(String user, String from, String request, String outcome) {
    return new LogLine("action")
        .with("user", user)
        .with("from", from)
        .with("request", request)
        .with("outcome", outcome);
  }

  public LogLine with(String name, String value) {
    fields.put(name, value);
    return this;
  }

  public String text() {
    StringBuilder line = new StringBuilder(event);
    fields.forEach(
        (name, value) ->
            line.append(' ').append(name).append("=\"").append(escaped(value)).append('"'));
    return line.toString();
  }

  /** Even a quote becomes a number, so that {@code [^"]*} reads any value. */
  public static String escaped(String value) {
    StringBuilder safe = new StringBuilder();
    for (int i = 0; i < value.length(); i++) {
      if (safe.length() >= MAX_VALUE) {
        return safe + "...";
      }
      char c = value.charAt(i);
      if (c < ' ' || c > '~' || c == '"' || c == '\\') {
        safe.append("\\u").append(HexFormat.of().toHexDigits(c));
      } else {
        safe.append(c);
      }
    }
    return safe.toString();
  }
}
