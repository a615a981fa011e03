package org.sallyport.container;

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
import org.sallyport.sip.message.HeaderField;
import org.sallyport.sip.message.Responses;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.SipMessageParser;
import org.sallyport.sip.transaction.ProxyContext;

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

  static SIPRequest request(ProxyContext context) throws ParseException {
    SipMessage ours = context.request();
    SIPRequest request = new SIPRequest();
    try {
      request.setRequestLine(new RequestLineParser(ours.startLine() + "\n").parse());
    } catch (ParseException | RuntimeException e) {
      throw new ParseException("its first line cannot be read", 0);
    }
    ViaList vias = new ViaList();
    vias.add(new ContextVia(context));
    request.setHeader(vias);
    fill(request, ours, HOP_BY_HOP);
    if (request.getMaxForwards() == null) {
      attach(request, new HeaderField("Max-Forwards", "70"));
    }
    if (request.getCSeq() == null || !request.getCSeq().getMethod().equals(request.getMethod())) {
      throw new ParseException("its CSeq does not name its method", 0);
    }
    request.checkHeaders();
    return request;
  }

  /** A response as the answer to {@code request}, whatever its own Via, From, To and CSeq say. */
  static SIPResponse response(SipMessage ours, SIPRequest request) throws ParseException {
    SIPResponse response = new SIPResponse();
    response.setStatusCode(ours.status());
    String[] words = ours.startLine().split(" ", 3);
    response.setReasonPhrase(words.length == 3 ? words[2] : "");
    response.setHeader((Header) request.getViaHeaders().clone());
    for (Header same :
        List.of(request.getFrom(), request.getTo(), request.getCallId(), request.getCSeq())) {
      response.setHeader((Header) same.clone());
    }
    Optional<String> tag = ours.toTag().filter(given -> !given.isEmpty());
    if (tag.isPresent() && !request.hasToTag()) {
      response.getTo().setTag(tag.get());
    }
    fill(response, ours, IDENTIFYING);
    return response;
  }

  /** From, To, Call-ID and CSeq go out as they came in, since JAIN-SIP loses escapes in them. */
  static SipMessage message(SIPMessage message, SipMessage received) {
    List<HeaderField> fields = Responses.identifying(received, message.getToTag());
    for (Iterator<SIPHeader> headers = message.getHeaders(); headers.hasNext(); ) {
      SIPHeader header = headers.next();
      if (HeaderField.isAmong(header.getName(), IDENTIFYING)) {
        continue;
      }
      for (SIPHeader one : header instanceof SIPHeaderList<?> list ? list : List.of(header)) {
        if (!isInternal(one)) {
          fields.add(new HeaderField(one.getName(), one.getHeaderValue()));
        }
      }
    }
    byte[] body = message.getRawContent();
    return new SipMessage(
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
        attach(raw, new HeaderField(name, line));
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
    names.stream()
        .filter(name -> !HeaderField.isAmong(name, IDENTIFYING))
        .forEach(raw::removeHeader);
    raw.removeContent();
    response.setStatus(status, Responses.phrase(status));
  }

  /** Puts a Route entry that is for the stack alone on top. */
  static void pushInternalRoute(SIPRequest request, int port) {
    try {
      request.attachHeader(
          StackHeader.ROUTE.parse("<sip:" + InternalPort.HOST + ":" + port + ";lr>"), false, true);
    } catch (ParseException e) {
      throw new IllegalStateException("our own Route entry is malformed", e);
    }
  }

  private static boolean isInternal(SIPHeader header) {
    return header instanceof RouteHeader route
        && route.getAddress().getURI() instanceof javax.sip.address.SipURI uri
        && uri.getHost().equals(InternalPort.HOST);
  }

  private static boolean isWithoutPhrase(SIPMessage message) {
    return message instanceof SIPResponse response && response.getReasonPhrase().isBlank();
  }

  private static void fill(SIPMessage message, SipMessage ours, String[] except)
      throws ParseException {
    for (HeaderField field : ours.fields()) {
      if (!HeaderField.isAmong(field.name(), except)) {
        attach(message, field);
      }
    }
    byte[] body = ours.body();
    if (body.length < SipMessageParser.contentLength(ours).orElse(0)) {
      throw new ParseException("its body is shorter than its Content-Length", 0);
    }
    if (body.length > 0) {
      message.setMessageContent(body);
    }
  }

  private static void attach(SIPMessage message, HeaderField field) throws ParseException {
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
