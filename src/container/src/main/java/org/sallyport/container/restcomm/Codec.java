package org.sallyport.container.restcomm;

import gov.nist.javax.sip.header.ExtensionHeaderImpl;
import gov.nist.javax.sip.header.ExtensionHeaderList;
import gov.nist.javax.sip.header.SIPHeader;
import gov.nist.javax.sip.header.SIPHeaderList;
import gov.nist.javax.sip.header.ViaList;
import gov.nist.javax.sip.message.SIPMessage;
import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.message.SIPResponse;
import gov.nist.javax.sip.parser.RequestLineParser;
import java.text.ParseException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import javax.servlet.sip.SipServletMessage;
import javax.servlet.sip.SipServletResponse;
import javax.sip.header.Header;
import javax.sip.header.RouteHeader;
import org.mobicents.servlet.sip.message.SipServletMessageImpl;
import org.sallyport.container.message.Envelope;
import org.sallyport.container.message.EnvelopeReader;
import org.sallyport.container.message.Field;
import org.sallyport.container.wire.Answers;
import org.sallyport.container.wire.ServerExchange;

/** Turns envelopes into JAIN-SIP messages and back. Only a {@link StackHeader} is parsed. */
public final class Codec {
  private static final String[] IDENTIFYING = {
    "Via", "From", "To", "Call-ID", "CSeq", "Content-Length"
  };
  private static final String[] HOP_BY_HOP = {"Via", "Content-Length"};

  private Codec() {}

  static SIPMessage raw(SipServletMessage message) {
    return (SIPMessage) ((SipServletMessageImpl) message).getMessage();
  }

  static SIPRequest request(ServerExchange exchange) throws ParseException {
    Envelope envelope = exchange.request();
    SIPRequest request = new SIPRequest();
    try {
      request.setRequestLine(new RequestLineParser(envelope.startLine() + "\n").parse());
    } catch (ParseException | RuntimeException e) {
      throw new ParseException("its first line cannot be read", 0);
    }
    ViaList vias = new ViaList();
    vias.add(new ExchangeVia(exchange));
    request.setHeader(vias);
    fill(request, envelope, HOP_BY_HOP);
    if (request.getMaxForwards() == null) {
      attach(request, new Field("Max-Forwards", "70"));
    }
    if (request.getCSeq() == null || !request.getCSeq().getMethod().equals(request.getMethod())) {
      throw new ParseException("its CSeq does not name its method", 0);
    }
    request.checkHeaders();
    return request;
  }

  /** A response as the answer to {@code request}, whatever its own Via, From, To and CSeq say. */
  static SIPResponse response(Envelope envelope, SIPRequest request) throws ParseException {
    SIPResponse response = new SIPResponse();
    response.setStatusCode(envelope.status());
    String[] words = envelope.startLine().split(" ", 3);
    response.setReasonPhrase(words.length == 3 ? words[2] : "");
    response.setHeader((Header) request.getViaHeaders().clone());
    for (Header ours :
        List.of(request.getFrom(), request.getTo(), request.getCallId(), request.getCSeq())) {
      response.setHeader((Header) ours.clone());
    }
    Optional<String> tag = envelope.toTag().filter(given -> !given.isEmpty());
    if (tag.isPresent() && !request.hasToTag()) {
      response.getTo().setTag(tag.get());
    }
    fill(response, envelope, IDENTIFYING);
    return response;
  }

  /** From, To, Call-ID and CSeq go out as they came in, since JAIN-SIP loses escapes in them. */
  static Envelope envelope(SIPMessage message, Envelope received) {
    List<Field> fields = Answers.identifying(received, message.getToTag());
    for (Iterator<SIPHeader> headers = message.getHeaders(); headers.hasNext(); ) {
      SIPHeader header = headers.next();
      if (Field.isAmong(header.getName(), IDENTIFYING)) {
        continue;
      }
      for (SIPHeader one : header instanceof SIPHeaderList<?> list ? list : List.of(header)) {
        if (!isInternal(one)) {
          fields.add(new Field(one.getName(), one.getHeaderValue()));
        }
      }
    }
    byte[] body = message.getRawContent();
    return new Envelope(
        message.getFirstLine().stripTrailing() + (isWithoutPhrase(message) ? " " : ""),
        fields,
        body == null ? new byte[0] : body);
  }

  public static List<String> lines(SipServletMessage message, String name) {
    List<String> lines = new ArrayList<>();
    raw(message).getHeaders(name).forEachRemaining(header -> lines.add(header.getHeaderValue()));
    return lines;
  }

  public static void replace(SipServletMessage message, String name, List<String> lines) {
    SIPMessage raw = raw(message);
    raw.removeHeader(name);
    try {
      for (String line : lines) {
        attach(raw, new Field(name, line));
      }
    } catch (ParseException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  /** Leaves of a response only what ties it to its request, under a new status. */
  public static void strip(SipServletResponse response, int status) {
    SIPMessage raw = raw(response);
    List<String> names = new ArrayList<>();
    raw.getHeaderNames().forEachRemaining(names::add);
    names.stream().filter(name -> !Field.isAmong(name, IDENTIFYING)).forEach(raw::removeHeader);
    raw.removeContent();
    response.setStatus(status, Answers.phrase(status));
  }

  /** Puts a Route entry that is for the stack alone on top. */
  static void pushInternalRoute(SIPRequest request, int port) {
    try {
      request.attachHeader(
          StackHeader.ROUTE.parse("<sip:" + WirePort.HOST + ":" + port + ";lr>"), false, true);
    } catch (ParseException e) {
      throw new IllegalStateException("our own Route entry is malformed", e);
    }
  }

  private static boolean isInternal(SIPHeader header) {
    return header instanceof RouteHeader route
        && route.getAddress().getURI() instanceof javax.sip.address.SipURI uri
        && uri.getHost().equals(WirePort.HOST);
  }

  private static boolean isWithoutPhrase(SIPMessage message) {
    return message instanceof SIPResponse response && response.getReasonPhrase().isBlank();
  }

  private static void fill(SIPMessage message, Envelope envelope, String[] except)
      throws ParseException {
    for (Field field : envelope.fields()) {
      if (!Field.isAmong(field.name(), except)) {
        attach(message, field);
      }
    }
    byte[] body = envelope.body();
    if (body.length < EnvelopeReader.contentLength(envelope).orElse(0)) {
      throw new ParseException("its body is shorter than its Content-Length", 0);
    }
    if (body.length > 0) {
      message.setMessageContent(body);
    }
  }

  private static void attach(SIPMessage message, Field field) throws ParseException {
    StackHeader known = StackHeader.of(field);
    if (known != null) {
      if (known.isSingle() && message.getHeader(known.name()) != null) {
        throw new ParseException("it has more than one " + field.name(), 0);
      }
      message.attachHeader(known.parse(field.value()), false);
    } else {
      ExtensionHeaderImpl text = new ExtensionHeaderImpl(field.name());
      text.setValue(field.value());
      ExtensionHeaderList list = new ExtensionHeaderList(field.name());
      list.add(text);
      HeaderNames.makeRoom();
      message.attachHeader(list, false);
    }
  }
}
