package org.sallyport.sip.message;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.identity.Impu;

/**
 * A whole SIP message, immutable: an edit gives a copy that shares the other lines. It has no
 * {@code toString}, since a header may hold keys.
 */
public final class SipMessage {
  private static final byte[] NO_BODY = new byte[0];
  private static final HeaderField NO_CONTENT = new HeaderField("Content-Length", "0");

  private final StartLine start;
  private final HeaderField[] fields;
  private final byte[] body;
  private final int size;

  // Each is worked out on first use. A race only repeats that.
  private @Nullable String responseMethod;
  private @Nullable String sequence;
  private volatile byte @Nullable [] octets;

  public SipMessage(String startLine, List<HeaderField> fields, byte[] body) {
    this(new StartLine(startLine), array(fields), copy(body), 0);
  }

  /** Nobody changes the arrays, so edits share them. */
  private SipMessage(StartLine start, HeaderField[] fields, byte[] body, int size) {
    this.start = start;
    this.fields = fields;
    this.body = body;
    this.size = size;
  }

  public static SipMessage request(
      String method, String uri, List<HeaderField> fields, byte[] body) {
    return new SipMessage(StartLine.request(method, uri), array(fields), copy(body), 0);
  }

  public static SipMessage response(int status, String phrase, List<HeaderField> fields) {
    return new SipMessage(StartLine.response(status, phrase), array(fields), NO_BODY, 0);
  }

  /** This head as the whole message, which took so many octets on the wire. */
  public SipMessage withBody(byte[] content, int wireSize) {
    return new SipMessage(start, fields, copy(content), wireSize);
  }

  /** Zero for a message of our own making, until it has its {@link #via}. */
  public int size() {
    return size;
  }

  public String startLine() {
    return start.text;
  }

  StartLine start() {
    return start;
  }

  public boolean isRequest() {
    return start.isRequest;
  }

  /** For a response, the method that its CSeq names. */
  public String method() {
    if (isRequest()) {
      return start.firstWord;
    }
    if (responseMethod == null) {
      responseMethod = StartLine.word(valueOf("CSeq"), 1);
    }
    return responseMethod;
  }

  /** For a request. */
  public boolean isVersion2() {
    String line = start.text.strip();
    String end = " " + StartLine.VERSION;
    return line.regionMatches(true, line.length() - end.length(), end, 0, end.length());
  }

  public String requestUri() {
    return start.secondWord;
  }

  /** The Request-URI, if it is a SIP URI. */
  public Optional<SipUri> sipUri() {
    return start.sipUri();
  }

  /** Zero for a request or a malformed response. */
  public int status() {
    return start.status;
  }

  public String callId() {
    return valueOf("Call-ID");
  }

  /** The number in CSeq, as it was written. */
  public String sequence() {
    if (sequence == null) {
      sequence = StartLine.word(valueOf("CSeq"), 0);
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
    return Collections.unmodifiableList(Arrays.asList(fields));
  }

  /** The caller must not change it. */
  HeaderField[] fieldArray() {
    return fields;
  }

  /** The header's first line. */
  public Optional<HeaderField> field(String name) {
    return Optional.ofNullable(find(name));
  }

  public Optional<String> first(String name) {
    HeaderField field = find(name);
    return field == null ? Optional.empty() : Optional.of(field.value());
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
    HeaderField field = find(name);
    return field == null ? Optional.empty() : Optional.of(field.address());
  }

  /** The public identities in a list of addresses, without what cannot be one. */
  public List<Impu> identities(String name) {
    List<Impu> identities = new ArrayList<>();
    for (NameAddress entry : addresses(name)) {
      entry.identity().ifPresent(identities::add);
    }
    return List.copyOf(identities);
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
    return copy(body);
  }

  /** The message to send: with these Via entries in place of its own, and a true Content-Length. */
  public SipMessage via(List<String> vias) {
    return withVias(vias.stream().map(via -> new HeaderField("Via", via)).toList());
  }

  /** The same with Via lines that are made already. */
  public SipMessage withVias(List<HeaderField> vias) {
    HeaderField[] sent = vias.toArray(new HeaderField[vias.size() + fields.length + 1]);
    int count = vias.size();
    for (HeaderField field : fields) {
      if (!field.is("Via") && !field.is("Content-Length")) {
        sent[count++] = field;
      }
    }
    sent[count++] =
        body.length == 0
            ? NO_CONTENT
            : new HeaderField("Content-Length", Integer.toString(body.length));
    sent = Arrays.copyOf(sent, count);
    return sameCSeq(new SipMessage(start, sent, body, MessageEncoder.size(start.text, sent, body)));
  }

  /** The same with other header lines and another body. */
  public SipMessage with(List<HeaderField> lines, byte[] content) {
    return new SipMessage(start, array(lines), copy(content), size);
  }

  /** With these lines where the header's first was, or else at the end. None removes the header. */
  public SipMessage with(String name, List<HeaderField> lines) {
    int place = 0;
    while (place < fields.length && !fields[place].is(name)) {
      place++;
    }
    HeaderField[] edited = Arrays.copyOf(fields, fields.length + lines.size());
    int count = place;
    for (int i = 0; i < lines.size(); i++) {
      edited[count++] = lines.get(i);
    }
    for (int i = place; i < fields.length; i++) {
      if (!fields[i].is(name)) {
        edited[count++] = fields[i];
      }
    }
    return edited(edited, count);
  }

  public SipMessage without(String... names) {
    HeaderField[] rest = new HeaderField[fields.length];
    int count = 0;
    for (HeaderField field : fields) {
      if (!field.isAmong(names)) {
        rest[count++] = field;
      }
    }
    return count == fields.length ? this : edited(rest, count);
  }

  public SipMessage withRequestUri(String uri) {
    return uri.equals(requestUri())
        ? this
        : sameCSeq(new SipMessage(StartLine.request(method(), uri), fields, body, size));
  }

  public SipMessage withStatus(int status) {
    return new SipMessage(StartLine.response(status, Responses.phrase(status)), fields, body, size);
  }

  /** As it is, on the wire. The caller must not change them. */
  public byte[] octets() {
    byte[] known = octets;
    if (known == null) {
      known = MessageEncoder.encode(start.text, fields, body);
      octets = known;
    }
    return known;
  }

  private SipMessage edited(HeaderField[] lines, int count) {
    return new SipMessage(
        start, count == lines.length ? lines : Arrays.copyOf(lines, count), body, size);
  }

  private SipMessage sameCSeq(SipMessage copy) {
    copy.responseMethod = responseMethod;
    copy.sequence = sequence;
    return copy;
  }

  private @Nullable HeaderField find(String name) {
    for (HeaderField field : fields) {
      if (field.is(name)) {
        return field;
      }
    }
    return null;
  }

  private String valueOf(String name) {
    HeaderField field = find(name);
    return field == null ? "" : field.value();
  }

  /** A header of one line, which most are, gives that line's own list. */
  private <T> List<T> collect(String name, Function<HeaderField, List<T>> parts) {
    List<T> first = List.of();
    List<T> all = null;
    for (HeaderField field : fields) {
      if (!field.is(name)) {
        continue;
      }
      if (first.isEmpty()) {
        first = parts.apply(field);
      } else {
        all = all == null ? new ArrayList<>(first) : all;
        all.addAll(parts.apply(field));
      }
    }
    return all == null ? first : Collections.unmodifiableList(all);
  }

  private static HeaderField[] array(List<HeaderField> fields) {
    return fields.toArray(new HeaderField[0]);
  }

  private static byte[] copy(byte[] body) {
    return body.length == 0 ? NO_BODY : body.clone();
  }
}
