package org.sallyport.sip.message;

import java.nio.charset.StandardCharsets;
import java.text.ParseException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalInt;
import org.sallyport.core.text.Digits;
import org.sallyport.core.text.Token;
import org.sallyport.core.text.Vocabulary;

/** Splits octets into a start line, header lines and a body (RFC 3261 7). */
public final class SipMessageParser {
  /** Far enough above {@link MessageLimits} that a message past those can still be answered. */
  private static final int MAX_LINES = 1000;

  private static final int MAX_LENGTH_DIGITS = 9;

  private static final Vocabulary NAMES =
      new Vocabulary(
          """
      Accept Accept-Contact Allow Authorization Call-ID Contact Content-Length Content-Type CSeq
      Event Expires From Max-Forwards P-Access-Network-Info P-Asserted-Identity P-Charging-Vector
      P-Early-Media P-Preferred-Identity P-Preferred-Service Proxy-Require RAck Record-Route Require
      Route RSeq Security-Client Security-Verify Session-Expires Supported To User-Agent Via""");

  private static final Map<String, String> COMPACT =
      Map.ofEntries(
          Map.entry("a", "Accept-Contact"),
          Map.entry("b", "Referred-By"),
          Map.entry("c", "Content-Type"),
          Map.entry("d", "Request-Disposition"),
          Map.entry("e", "Content-Encoding"),
          Map.entry("f", "From"),
          Map.entry("i", "Call-ID"),
          Map.entry("j", "Reject-Contact"),
          Map.entry("k", "Supported"),
          Map.entry("l", "Content-Length"),
          Map.entry("m", "Contact"),
          Map.entry("o", "Event"),
          Map.entry("r", "Refer-To"),
          Map.entry("s", "Subject"),
          Map.entry("t", "To"),
          Map.entry("u", "Allow-Events"),
          Map.entry("v", "Via"),
          Map.entry("x", "Session-Expires"),
          Map.entry("y", "Identity"));

  private SipMessageParser() {}

  /** The index after the empty line that ends the head, or -1 if it has not come yet. */
  public static int endOfHead(byte[] data, int from, int to) {
    for (int i = from; i < to - 1; i++) {
      if (data[i] == '\n' && data[i + 1] == '\n') {
        return i + 2;
      }
      if (data[i] == '\n' && data[i + 1] == '\r' && i + 2 < to && data[i + 2] == '\n') {
        return i + 3;
      }
    }
    return -1;
  }

  /** The first index that is not part of a keep-alive or an empty line (RFC 3261 7.5). */
  public static int skipLineEnds(byte[] data, int from, int to) {
    int at = from;
    while (at < to && (data[at] == '\r' || data[at] == '\n')) {
      at++;
    }
    return at;
  }

  /** Reads one datagram. Octets beyond Content-Length are discarded (RFC 3261 18.3). */
  public static SipMessage datagram(byte[] data, int from, int to) throws ParseException {
    int bodyStart = endOfHead(data, from, to);
    bodyStart = bodyStart < 0 ? to : bodyStart;
    SipMessage head = head(data, from, bodyStart);
    int available = to - bodyStart;
    int end = bodyStart + Math.min(available, contentLength(head).orElse(available));
    return head.withBody(Arrays.copyOfRange(data, bodyStart, end), to - from);
  }

  public static SipMessage head(byte[] data, int from, int to) throws ParseException {
    String head = new String(data, from, to - from, StandardCharsets.UTF_8);
    if (!hasPlainLines(data, from, to)) {
      head = String.join("\r\n", unfolded(head)) + "\r\n";
    }
    int start = 0;
    String startLine = "";
    List<HeaderField> fields = new ArrayList<>(24);
    for (int end = head.indexOf('\r'); end >= 0; end = head.indexOf('\r', start)) {
      if (startLine.isEmpty()) {
        startLine = head.substring(start, end);
      } else if (end > start) {
        fields.add(field(head, start, end, fields.size() + 1));
      }
      start = end + 2;
    }
    if (startLine.isEmpty()) {
      throw new ParseException("it has no lines", 0);
    }
    return new SipMessage(startLine, fields, new byte[0]);
  }

  /** Whether each line ends with CR LF, none is folded, and there are not too many. */
  private static boolean hasPlainLines(byte[] data, int from, int to) {
    int lines = 0;
    for (int i = from; i < to; i++) {
      if (data[i] == '\r') {
        if (++i == to
            || data[i] != '\n'
            || (i + 1 < to && (data[i + 1] == ' ' || data[i + 1] == '\t'))) {
          return false;
        }
        lines++;
      } else if (data[i] == '\n') {
        return false;
      }
    }
    return lines > 0 && lines <= MAX_LINES && data[to - 1] == '\n';
  }

  private static HeaderField field(String head, int start, int end, int number)
      throws ParseException {
    int colon = head.indexOf(':', start);
    String name = colon < 0 || colon > end ? "" : NAMES.substring(head, start, colon).trim();
    if (!Token.is(name)) {
      throw new ParseException("header line " + number + " has no name", 0);
    }
    String full =
        name.length() == 1 ? COMPACT.getOrDefault(name.toLowerCase(Locale.ROOT), name) : name;
    int value = head.charAt(colon + 1) == ' ' ? colon + 2 : colon + 1;
    return new HeaderField(full, head.substring(value, end).strip());
  }

  /** Empty if the header is absent. */
  public static OptionalInt contentLength(SipMessage head) throws ParseException {
    List<String> lines = head.lines("Content-Length");
    if (lines.isEmpty()) {
      return OptionalInt.empty();
    }
    if (lines.size() > 1 || !isLength(lines.get(0))) {
      throw new ParseException("its Content-Length is not one number", 0);
    }
    return OptionalInt.of(Integer.parseInt(lines.get(0)));
  }

  private static boolean isLength(String text) {
    int zeros = 0;
    while (text.startsWith("0", zeros)) {
      zeros++;
    }
    return Digits.are(text, zeros + MAX_LENGTH_DIGITS);
  }

  private static List<String> unfolded(String head) throws ParseException {
    // A lone CR ends a line too, so that none can hide a header from us inside a value.
    List<String> folded = head.lines().limit(MAX_LINES + 1).toList();
    if (folded.size() > MAX_LINES) {
      throw new ParseException("it has more than " + MAX_LINES + " lines", 0);
    }
    List<String> lines = new ArrayList<>(folded.size());
    for (String line : folded) {
      if (lines.size() > 1 && (line.startsWith(" ") || line.startsWith("\t"))) {
        lines.set(lines.size() - 1, lines.get(lines.size() - 1) + " " + line.strip());
      } else if (!line.isEmpty()) {
        lines.add(line);
      }
    }
    return lines;
  }
}
