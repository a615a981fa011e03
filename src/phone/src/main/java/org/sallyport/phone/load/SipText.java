package org.sallyport.phone.load;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.sallyport.core.net.Addresses;
import org.sallyport.phone.sip.Syntax;

/** The parts of a crowd's MESSAGEs and calls, as text. */
final class SipText {
  static final String NO_BODY = "Content-Length: 0\r\n\r\n";

  private SipText() {}

  static String uri(CrowdContext context, PhoneState phone) {
    return "sip:" + context.population().msisdn(phone.index) + "@" + context.domain();
  }

  /** Route, From and Call-ID. */
  static String outsideDialog(
      CrowdContext context, PhoneState from, PhoneState.Binding binding, String callId) {
    List<String> route = new ArrayList<>(binding.serviceRoute());
    route.add(0, "<sip:" + Addresses.hostPort(binding.channel().flow().remote()) + ";lr>");
    return ("Route: " + String.join(", ", route) + "\r\n")
        + ("From: <" + uri(context, from) + ">;tag=" + context.transactions().token() + "\r\n")
        + ("Call-ID: " + callId + "\r\n");
  }

  /** A caller's request in the dialog that the response made, up to its CSeq. */
  static String inDialog(
      String method, int cseq, PhoneChannel channel, String branch, UnparsedMessage response) {
    List<String> route = Syntax.split(String.join(",", response.lines("Record-Route")), ',');
    Collections.reverse(route);
    String target = Syntax.uri(response.header("Contact"));
    return ClientTransactions.requestHead(method, target, channel, branch)
        + ("Route: " + String.join(", ", route) + "\r\n")
        + response.copy("From", "To", "Call-ID")
        + ("CSeq: " + cseq + " " + method + "\r\n");
  }

  static String response(String status, UnparsedMessage request) {
    String to = request.header("To");
    return ("SIP/2.0 " + status + "\r\n" + request.copy("Via", "From", "Call-ID", "CSeq"))
        + ("To: " + to + (to.contains(";tag=") ? "" : ";tag=callee") + "\r\n");
  }

  /** Contact, and a session description with these further attributes. No media flows. */
  static String session(PhoneState phone, PhoneChannel channel, int version, String attributes) {
    String host = "IN IP4 " + phone.address.getHostAddress() + "\r\n";
    return (phone.contact(channel) + "\r\n")
        + body(
            "application/sdp",
            ("v=0\r\no=- 1 " + version + " " + host + "s=-\r\nc=" + host + "t=0 0\r\n")
                + ("m=audio 49170 RTP/AVP 96\r\na=rtpmap:96 AMR-WB/16000\r\n" + attributes));
  }

  static String body(String type, String text) {
    return "Content-Type: " + type + "\r\nContent-Length: " + text.length() + "\r\n\r\n" + text;
  }
}
