package org.sallyport.sip.message;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.StringTokenizer;
import org.jspecify.annotations.Nullable;

/** A whole SIP message, immutable. It has no {@code toString}, since a header may hold keys. */
public final class SipMessage {
  private static final String VERSION = "SIP/2.0";

  private final String startLine;
  private final List<HeaderField> fields;
  private final byte[] body;
  private final int size;

  // Each is worked out on first use. A race only repeats that.
  private @Nullable String method;
  private @Nullable String callId;
  private @Nullable String sequence;
  private volatile byte @Nullable [] octets;
  private volatile @Nullable Object reading;

  public SipMessage(String startLine, List<HeaderField> fields, byte[] body) {
    this(startLine, fields, body.clone(), 0);
  }

  private SipMessage(String startLine, List<HeaderField> fields, byte[] body, int size) {
    this.size = size;
    this.startLine = startLine;
    this.fields = List.copyOf(fields);
    this.body = body;
  }

  public static SipMessage request(
      String method, String uri, List<HeaderField> fields, byte[] body) {
    return new SipMessage(method + " " + uri + " " + VERSION, fields, body);
  }

  public static SipMessage response(int status, String phrase, List<HeaderField> fields) {
    return new SipMessage(VERSION + " " + status + " " + phrase, fields, new byte[0]);
  }

  /** This head as the whole message, which took so many octets on the wire. */
  public SipMessage withBody(byte[] content, int wireSize) {
    return new SipMessage(startLine, fields, content.clone(), wireSize);
  }

  /** Zero for a message of our own making, until it has its {@link #via}. */
  public int size() {
    return size;
  }

  public String startLine() {
    return startLine;
  }

  public boolean isRequest() {
    return !startLine.regionMatches(true, 0, "SIP/", 0, 4);
  }

  /** For a response, the method that its CSeq names. */
  public String method() {
    if (method == null) {
      method = isRequest() ? word(startLine, 0) : word(first("CSeq").orElse(""), 1);
    }
    return method;
  }

  /** For a request. */
  public boolean isVersion2() {
    String line = startLine.strip();
    String end = " " + VERSION;
    return line.regionMatches(true, line.length() - end.length(), end, 0, end.length());
  }

  public String requestUri() {
    return word(startLine, 1);
  }

  /** Zero for a request or a malformed response. */
  public int status() {
    String code = word(startLine, 1);
    if (isRequest() || code.length() != 3) {
      return 0;
    }
    for (int i = 0; i < code.length(); i++) {
      if (code.charAt(i) < '0' || code.charAt(i) > '9') {
        return 0;
      }
    }
    return Integer.parseInt(code);
  }

  public String callId() {
    if (callId == null) {
      callId = first("Call-ID").orElse("");
    }
    return callId;
  }

  /** The number in CSeq, as it was written. */
  public String sequence() {
    if (sequence == null) {
      sequence = word(first("CSeq").orElse(""), 0);
    }
    return sequence;
  }

  public Optional<String> toTag() {
    return first("To").flatMap(to -> NameAddress.parse(to).parameter("tag"));
  }

  public Optional<ViaHop> topVia() {
    for (HeaderField field : fields) {
      List<String> entries = field.is("Via") ? HeaderLists.split(field.value(), ',') : List.of();
      if (!entries.isEmpty()) {
        return ViaHop.parse(entries.get(0));
      }
    }
    return Optional.empty();
  }

  public List<HeaderField> fields() {
    return fields;
  }

  public Optional<String> first(String name) {
    for (HeaderField field : fields) {
      if (field.is(name)) {
        return Optional.of(field.value());
      }
    }
    return Optional.empty();
  }

  public List<String> lines(String name) {
    List<String> lines = new ArrayList<>(2);
    for (HeaderField field : fields) {
      if (field.is(name)) {
        lines.add(field.value());
      }
    }
    return Collections.unmodifiableList(lines);
  }

  /** The entries of a header that is a comma list. */
  public List<String> entries(String name) {
    return HeaderLists.entries(lines(name));
  }

  /** The lines of these headers, in the message's order. */
  public List<HeaderField> select(String... names) {
    List<HeaderField> selected = new ArrayList<>(names.length);
    for (HeaderField field : fields) {
      if (HeaderField.isAmong(field.name(), names)) {
        selected.add(field);
      }
    }
    return Collections.unmodifiableList(selected);
  }

  public byte[] body() {
    return body.clone();
  }

  /** The message to send: with these Via entries in place of its own, and a true Content-Length. */
  public SipMessage via(List<String> vias) {
    List<HeaderField> sent = new ArrayList<>(fields.size() + vias.size() + 1);
    vias.forEach(via -> sent.add(new HeaderField("Via", via)));
    for (HeaderField field : fields) {
      if (!field.is("Via") && !field.is("Content-Length")) {
        sent.add(field);
      }
    }
    sent.add(new HeaderField("Content-Length", Integer.toString(body.length)));
    int length = startLine.length() + 4 + body.length;
    for (HeaderField field : sent) {
      length += field.name().length() + field.value().length() + 4;
    }
    return new SipMessage(startLine, sent, body, length);
  }

  /** The same with other header lines and another body. */
  public SipMessage with(List<HeaderField> lines, byte[] content) {
    return new SipMessage(startLine, lines, content.clone(), size);
  }

  /** As it is, on the wire. The caller must not change them. */
  public byte[] octets() {
    byte[] known = octets;
    if (known != null) {
      return known;
    }
    StringBuilder head = new StringBuilder(Math.max(size, 1024)).append(startLine).append("\r\n");
    for (HeaderField field : fields) {
      head.append(field.name()).append(": ").append(field.value()).append("\r\n");
    }
    byte[] text = head.append("\r\n").toString().getBytes(StandardCharsets.UTF_8);
    byte[] whole =
        body.length == 0
            ? text
            : ByteBuffer.allocate(text.length + body.length).put(text).put(body).array();
    octets = whole;
    return whole;
  }

  /** What a reader has made of this message, so that the next need not parse it again. */
  public <T> Optional<T> reading(Class<T> type) {
    return Optional.ofNullable(reading).filter(type::isInstance).map(type::cast);
  }

  public <T> T keepReading(T made) {
    reading = made;
    return made;
  }

  private static String word(String text, int index) {
    StringTokenizer words = new StringTokenizer(text);
    for (int skipped = 0; skipped < index && words.hasMoreTokens(); skipped++) {
      words.nextToken();
    }
    return words.hasMoreTokens() ? words.nextToken() : "";
  }
}
