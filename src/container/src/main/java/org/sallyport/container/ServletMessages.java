package org.sallyport.container;

import gov.nist.javax.sip.message.SIPMessage;
import gov.nist.javax.sip.message.SIPResponse;
import java.nio.charset.StandardCharsets;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.servlet.sip.SipServletMessage;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.SipServletResponse;
import org.mobicents.servlet.sip.message.SipServletMessageImpl;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.message.Responses;
import org.sallyport.sip.transaction.EditableMessage;

/** Leads from the SIP Servlet API's request or response to the one message behind it. */
public final class ServletMessages {
  private ServletMessages() {}

  /** The API's own header and content methods work on the same message, as text. */
  public static EditableMessage of(SipServletMessage message) {
    SIPMessage stub = stubOf(message);
    return stub instanceof SIPResponse response
        ? ResponseLink.follow(response)
        : ContextVia.find(stub).orElseThrow().context().request();
  }

  /** Turns a response that is being proxied into a refusal of ours. */
  public static void replaceWith(SipServletResponse response, Refusal refusal) {
    EditableMessage message = of(response);
    message.replace(Responses.replacing(message.get(), refusal));
    response.setStatus(refusal.reason().status());
  }

  /** Gives the request until it has been answered, and keeps nothing of Restcomm's after that. */
  public static Supplier<SipServletRequest> whilePending(SipServletRequest request) {
    return ContextVia.find(stubOf(request)).orElseThrow()::request;
  }

  static SIPMessage stubOf(SipServletMessage message) {
    return (SIPMessage) ((SipServletMessageImpl) message).getMessage();
  }

  static void addHeader(SipServletMessage message, String name, String value) {
    of(message)
        .setHeader(
            name, Stream.concat(of(message).get().lines(name).stream(), Stream.of(value)).toList());
  }

  static void setContent(SipServletMessage message, Object content, String type) {

    byte[] body =
        content instanceof byte[] octets
            ? octets
            : content.toString().getBytes(StandardCharsets.UTF_8);
    of(message).setBody(type, body);
  }
}
