package org.sallyport.capture;

import java.time.Duration;
import java.util.Locale;
import java.util.regex.Pattern;
import org.sallyport.sip.message.SipMessage;

/** Text of the capture as it may be repeated: short, printable, and without what may be a key. */
final class Quoted {
  private static final int MAX_LENGTH = 120;
  private static final Pattern KEY = Pattern.compile("\\p{XDigit}{32,}");
  private static final Pattern UNPRINTABLE = Pattern.compile("[^ -~]");

  private Quoted() {}

  static String text(String text) {
    return text(text, MAX_LENGTH);
  }

  static String text(String text, int most) {
    String hidden = text.length() < 32 ? text : KEY.matcher(text).replaceAll("[hidden]");
    String brief = hidden.length() > most ? hidden.substring(0, most) + "..." : hidden;
    return UNPRINTABLE.matcher(brief).replaceAll("?");
  }

  /** As on the ladder, such as {@code 401 (REGISTER)}. */
  static String summary(SipMessage message) {
    String method = text(message.method(), 32);
    return message.isRequest() ? method : message.status() + " (" + method + ")";
  }

  /** Such as {@code 403 Forbidden}, with any Warning. */
  static String statusLine(SipMessage response) {
    String line = response.startLine();
    return text(line.substring(line.indexOf(' ') + 1).strip())
        + response.first("Warning").map(warning -> " (Warning: " + text(warning) + ")").orElse("");
  }

  static String seconds(Duration span) {
    return String.format(Locale.ROOT, "%.1f s", Math.max(0, span.toMillis()) / 1000.0);
  }
}
