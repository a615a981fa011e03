package org.sallyport.sip.message;

import java.nio.charset.StandardCharsets;
import java.text.ParseException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalInt;
import java.util.regex.Pattern;
import org.sallyport.core.text.Token;

/** Splits octets into a start line, header lines and a body (RFC 3261 7). */
public final class SipMessageParser {
  /** Far enough above {@link MessageLimits} that a message past those can still be answered. */
  private static final int MAX_LINES = 1000;

  private static final Pattern LENGTH = Pattern.compile("0*[0-9]{1,9}");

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
    List<String> lines = unfolded(new String(data, from, to - from, StandardCharsets.UTF_8));
    if (lines.isEmpty()) {
      throw new ParseException("it has no lines", 0);
    }
    List<HeaderField> fields = new ArrayList<>(lines.size());
    for (String line : lines.subList(1, lines.size())) {
      int colon = line.indexOf(':');
      String name = line.substring(0, Math.max(colon, 0)).trim();
      if (!Token.is(name)) {
        throw new ParseException("header line " + (fields.size() + 1) + " has no name", 0);
      }
      String full =
          name.length() == 1 ? COMPACT.getOrDefault(name.toLowerCase(Locale.ROOT), name) : name;
      fields.add(new HeaderField(full, line.substring(colon + 1).strip()));
    }
    return new SipMessage(lines.get(0), fields, new byte[0]);
  }

  /** Empty if the header is absent. */
  public static OptionalInt contentLength(SipMessage head) throws ParseException {
    List<String> lines = head.lines("Content-Length");
    if (lines.isEmpty()) {
      return OptionalInt.empty();
    }
    if (lines.size() > 1 || !LENGTH.matcher(lines.get(0)).matches()) {
      throw new ParseException("its Content-Length is not one number", 0);
    }
    return OptionalInt.of(Integer.parseInt(lines.get(0)));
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
