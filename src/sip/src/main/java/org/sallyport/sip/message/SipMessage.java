package org.sallyport.sip.message;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.StringTokenizer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.identity.Impu;

/**
 * A whole SIP message, immutable: an edit gives a copy that shares the other lines. It has no
 * {@code toString}, since a header may hold keys.
 */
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

  @SuppressWarnings("NullableOptional")
  private @Nullable Optional<SipUri> sipUri;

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

  /** The Request-URI, if it is a SIP URI. */
  public Optional<SipUri> sipUri() {
    Optional<SipUri> known = sipUri;
    if (known == null) {
      known = SipUri.parse(requestUri());
      sipUri = known;
    }
    return known;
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
    return address("To").flatMap(to -> to.parameter("tag"));
  }

  public Optional<String> fromTag() {
    return address("From").flatMap(from -> from.parameter("tag"));
  }

  /** Empty if there is none, or it cannot be read. */
  public Optional<ViaHop> topVia() {
    for (HeaderField field : fields) {
      if (field.is("Via") && !field.vias().isEmpty()) {
        return field.vias().get(0);
      }
    }
    return Optional.empty();
  }

  /** Top first. One that cannot be read is empty. */
  public List<Optional<ViaHop>> vias() {
    return collect("Via", HeaderField::vias);
  }

  public List<HeaderField> fields() {
    return fields;
  }

  /** The header's first line. */
  public Optional<HeaderField> field(String name) {
    for (HeaderField field : fields) {
      if (field.is(name)) {
        return Optional.of(field);
      }
    }
    return Optional.empty();
  }

  public Optional<String> first(String name) {
    return field(name).map(HeaderField::value);
  }

  public List<String> lines(String name) {
    return collect(name, field -> List.of(field.value()));
  }

  /** The entries of a header that is a comma list, across all its lines. */
  public List<String> entries(String name) {
    return collect(name, HeaderField::entries);
  }

  /** The same for a list of addresses. */
  public List<NameAddress> addresses(String name) {
    return collect(name, HeaderField::addresses);
  }

  /** From, To, or another header that holds one address. */
  public Optional<NameAddress> address(String name) {
    return field(name).map(HeaderField::address);
  }

  /** The public identities in a list of addresses, without what cannot be one. */
  public List<Impu> identities(String name) {
    return addresses(name).stream().flatMap(entry -> entry.identity().stream()).toList();
  }

  /** The lines of these headers, in the message's order. */
  public List<HeaderField> select(String... names) {
    List<HeaderField> selected = new ArrayList<>(names.length);
    for (HeaderField field : fields) {
      if (field.isAmong(names)) {
        selected.add(field);
      }
    }
    return Collections.unmodifiableList(selected);
  }

  public int bodyLength() {
    return body.length;
  }

  public byte[] body() {
    return body.clone();
  }

  /** The message to send: with these Via entries in place of its own, and a true Content-Length. */
  public SipMessage via(List<String> vias) {
    return withVias(vias.stream().map(via -> new HeaderField("Via", via)).toList());
  }

  /** The same with Via lines that are made already. */
  public SipMessage withVias(List<HeaderField> vias) {
    List<HeaderField> sent = new ArrayList<>(fields.size() + vias.size() + 1);
    sent.addAll(vias);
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

  /** With these lines where the header's first was, or else at the end. None removes the header. */
  public SipMessage with(String name, List<HeaderField> lines) {
    List<HeaderField> edited = new ArrayList<>(fields.size() + lines.size());
    boolean placed = false;
    for (HeaderField field : fields) {
      if (!field.is(name)) {
        edited.add(field);
      } else if (!placed) {
        edited.addAll(lines);
        placed = true;
      }
    }
    if (!placed) {
      edited.addAll(lines);
    }
    return edited(edited);
  }

  public SipMessage without(String... names) {
    List<HeaderField> rest = new ArrayList<>(fields);
    return rest.removeIf(field -> field.isAmong(names)) ? edited(rest) : this;
  }

  public SipMessage withRequestUri(String uri) {
    return uri.equals(requestUri())
        ? this
        : new SipMessage(method() + " " + uri + " " + VERSION, fields, body, size);
  }

  public SipMessage withStatus(int status) {
    return new SipMessage(
        VERSION + " " + status + " " + Responses.phrase(status), fields, body, size);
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

  private SipMessage edited(List<HeaderField> lines) {
    SipMessage copy = new SipMessage(startLine, lines, body, size);
    if (isRequest()) {
      copy.method = method;
      copy.sipUri = sipUri;
    }
    return copy;
  }

  private <T> List<T> collect(String name, Function<HeaderField, List<T>> parts) {
    List<T> all = new ArrayList<>(2);
    for (HeaderField field : fields) {
      if (field.is(name)) {
        all.addAll(parts.apply(field));
      }
    }
    return Collections.unmodifiableList(all);
  }

  private static String word(String text, int index) {
    StringTokenizer words = new StringTokenizer(text);
    for (int skipped = 0; skipped < index && words.hasMoreTokens(); skipped++) {
      words.nextToken();
    }
    return words.hasMoreTokens() ? words.nextToken() : "";
  }
}
