package org.sallyport.phone.sip;

import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * An immutable SIP request or response. It holds whatever it is given, well formed or not, and
 * keeps the order, spelling and folding of headers. Names match in any case and in compact form.
 */
public final class SipMessage {
  private static final Pattern STATUS_LINE = Pattern.compile("SIP/2\\.0 [1-6][0-9]{2}( .*)?");
  private static final Pattern REQUEST_LINE = Pattern.compile("\\S+ \\S+ SIP/2\\.0");
  private static final Pattern LINE_END = Pattern.compile("\r?\n(?![ \t])");
  private static final List<String> MANDATORY = List.of("Via", "From", "To", "Call-ID", "CSeq");

  private final String startLine;
  private final List<Header> headers;
  private final byte[] body;
  private final int status;

  private SipMessage(String startLine, List<Header> headers, byte[] body) {
    this.startLine = startLine;
    this.headers = headers;
    this.body = body;
    this.status =
        STATUS_LINE.matcher(startLine).matches() ? Integer.parseInt(startLine.substring(8, 11)) : 0;
  }

  /** A request with no header but Content-Length. */
  public static SipMessage request(String method, String uri) {
    return starting(method + " " + uri + " SIP/2.0");
  }

  private static SipMessage starting(String line) {
    return new SipMessage(line, List.of(Header.of("Content-Length", "0")), new byte[0]);
  }

  /** Never fails: see {@link #defect}. All that follows the empty line is the body. */
  public static SipMessage parse(byte[] bytes) {
    int bodyStart = Framer.bodyStart(bytes, bytes.length).orElse(bytes.length);
    String[] lines = LINE_END.split(new String(bytes, 0, bodyStart, StandardCharsets.UTF_8));
    return new SipMessage(
        lines.length == 0 ? "" : lines[0],
        Arrays.stream(lines).skip(1).map(Header::parse).toList(),
        Arrays.copyOfRange(bytes, bodyStart, bytes.length));
  }

  public static SipMessage parse(String text) {
    return parse(text.getBytes(StandardCharsets.UTF_8));
  }

  /** Why no transaction can be run on this message, if that is so. */
  public Optional<String> defect() {
    if (isRequest() && !REQUEST_LINE.matcher(startLine).matches()) {
      return Optional.of("its first line is not SIP");
    }
    if (number("Content-Length").orElse(0L) > body.length) {
      return Optional.of("its body is shorter than its Content-Length");
    }
    return MANDATORY.stream()
        .filter(name -> header(name).isEmpty())
        .findFirst()
        .map(name -> "it has no " + name);
  }

  /** The response that RFC 3261 8.2.6.2 describes. It adds no To tag. */
  public SipMessage response(int code) {
    SipMessage response = starting("SIP/2.0 " + code + " " + Phrases.of(code));
    for (String name : MANDATORY) {
      response = response.plus(name, lines(name));
    }
    return response;
  }

  public String startLine() {
    return startLine;
  }

  public boolean isRequest() {
    return status == 0;
  }

  public boolean isRequest(String method) {
    return isRequest() && method().equals(method);
  }

  public boolean isResponse(int code, String method) {
    return status == code && method().equals(method);
  }

  /** Zero for a request. */
  public int status() {
    return status;
  }

  public boolean isFinal() {
    return status >= 200;
  }

  public boolean isSuccess() {
    return status / 100 == 2;
  }

  /** For a response, the method in its CSeq. */
  public String method() {
    return isRequest() ? word(startLine, 0) : word(header("CSeq").orElse(""), 1);
  }

  public String requestUri() {
    return isRequest() ? word(startLine, 1) : "";
  }

  private static String word(String text, int index) {
    String[] words = text.split("\\s+", 3);
    return index < words.length ? words[index] : "";
  }

  /** The first line of that name. */
  public Optional<String> header(String name) {
    return headers.stream().filter(header -> header.is(name)).findFirst().map(Header::value);
  }

  public List<String> lines(String name) {
    return headers.stream().filter(header -> header.is(name)).map(Header::value).toList();
  }

  /** The comma-separated values of all lines of that name. */
  public List<String> values(String name) {
    return lines(name).stream()
        .flatMap(line -> Syntax.split(line, ',').stream())
        .filter(value -> !value.isEmpty())
        .toList();
  }

  /** The URIs in the values of that name. */
  public List<String> uris(String name) {
    return values(name).stream().map(Syntax::uri).toList();
  }

  public boolean lists(String name, String token) {
    return values(name).stream().anyMatch(token::equalsIgnoreCase);
  }

  public Optional<Long> number(String name) {
    return header(name).flatMap(Syntax::number);
  }

  /** A parameter of the first value of that name. */
  public Optional<String> parameter(String name, String parameter) {
    return values(name).stream().findFirst().flatMap(value -> Syntax.parameter(value, parameter));
  }

  public String callId() {
    return header("Call-ID").orElse("");
  }

  public long cseq() {
    return number("CSeq").orElse(0L);
  }

  public String branch() {
    return parameter("Via", "branch").orElse("");
  }

  public String fromTag() {
    return parameter("From", "tag").orElse("");
  }

  public String toTag() {
    return parameter("To", "tag").orElse("");
  }

  /** The body as text. Octets beyond Content-Length are left out (RFC 3261 18.3). */
  public String body() {
    return new String(bodyOctets(), StandardCharsets.UTF_8);
  }

  public byte[] bodyOctets() {
    return Arrays.copyOf(
        body, (int) Math.min(body.length, number("Content-Length").orElse((long) body.length)));
  }

  /** Replaces all lines of that name by one, in the place of the first; or adds it. */
  public SipMessage with(String name, String value) {
    int at = indexOf(name);
    return at < 0 ? plus(name, value) : without(name).inserted(at, name, List.of(value));
  }

  /** Adds a line after the others, but before a closing Content-Length. */
  public SipMessage plus(String name, String value) {
    return plus(name, List.of(value));
  }

  public SipMessage plus(String name, List<String> lines) {
    int last = headers.size() - 1;
    boolean closed = last >= 0 && headers.get(last).is("Content-Length");
    return inserted(closed ? last : last + 1, name, lines);
  }

  /** Adds a line above those of its name, or at the top. */
  public SipMessage withFirst(String name, String value) {
    return inserted(Math.max(0, indexOf(name)), name, List.of(value));
  }

  /** Adds an option tag unless it is there. */
  public SipMessage listing(String name, String token) {
    return lists(name, token) ? this : plus(name, token);
  }

  public SipMessage without(String name) {
    return new SipMessage(
        startLine, headers.stream().filter(header -> !header.is(name)).toList(), body);
  }

  /** Changes the value of each line of that name. */
  public SipMessage edit(String name, UnaryOperator<String> change) {
    return new SipMessage(
        startLine,
        headers.stream()
            .map(line -> line.is(name) ? Header.of(line.name(), change.apply(line.value())) : line)
            .toList(),
        body);
  }

  public SipMessage withToTag(String tag) {
    return toTag().isEmpty() ? edit("To", to -> to + ";tag=" + tag) : this;
  }

  public SipMessage withStartLine(String line) {
    return new SipMessage(line, headers, body);
  }

  public SipMessage withBody(String contentType, String text) {
    return withBody(contentType, text.getBytes(StandardCharsets.UTF_8));
  }

  public SipMessage withBody(String contentType, byte[] octets) {
    return new SipMessage(startLine, headers, octets.clone())
        .with("Content-Type", contentType)
        .with("Content-Length", Integer.toString(octets.length));
  }

  private int indexOf(String name) {
    return IntStream.range(0, headers.size())
        .filter(index -> headers.get(index).is(name))
        .findFirst()
        .orElse(-1);
  }

  private SipMessage inserted(int at, String name, List<String> lines) {
    List<Header> changed = new ArrayList<>(headers);
    changed.addAll(at, lines.stream().map(line -> Header.of(name, line)).toList());
    return new SipMessage(startLine, changed, body);
  }

  public byte[] bytes() {
    StringBuilder head = new StringBuilder(startLine).append("\r\n");
    headers.forEach(header -> head.append(header.name()).append(header.rest()).append("\r\n"));
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    all.writeBytes(head.append("\r\n").toString().getBytes(StandardCharsets.UTF_8));
    all.writeBytes(body);
    return all.toByteArray();
  }

  /** Such as {@code INVITE} or {@code 180 Ringing (INVITE)}; safe to print. */
  public String summary() {
    return Syntax.printable(
        isRequest() ? method() : startLine.substring(8) + " (" + method() + ")");
  }

  @Override
  public String toString() {
    return new String(bytes(), StandardCharsets.UTF_8);
  }
}
