package org.sallyport.phone.load;

import java.io.IOException;
import java.lang.System.Logger.Level;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.net.Addresses;
import org.sallyport.phone.sip.Syntax;

/** MESSAGEs and calls between the phones of a crowd, at both ends. On the loop only. */
final class CallsAndMessages {
  private static final String NO_BODY = "Content-Length: 0\r\n\r\n";

  private final CrowdContext context;
  private final ClientTransactions transactions;

  /** By Call-ID, so that the callee's retransmissions are counted with the caller's. */
  private final Map<String, LoadRun.Attempt> calls = new HashMap<>();

  CallsAndMessages(CrowdContext context) {
    this.context = context;
    this.transactions = context.transactions();
  }

  void message(PhoneState from, PhoneState to, LoadRun.Attempt attempt) {
    PhoneState.Binding binding = Objects.requireNonNull(from.binding);
    String branch = transactions.branch();
    String request =
        ClientTransactions.requestHead("MESSAGE", uri(to), binding.channel(), branch)
            + outsideDialog(from, binding, transactions.token())
            + ("To: <" + uri(to) + ">\r\nCSeq: 1 MESSAGE\r\n" + binding.secAgree())
            + body("text/plain", "Are you there?");
    transactions.start(
        branch,
        binding.channel(),
        request,
        attempt,
        response -> finish(attempt, response, attempt.micros()));
  }

  void call(PhoneState from, PhoneState to, LoadRun.Attempt attempt, boolean hangsUp) {
    PhoneState.Binding binding = Objects.requireNonNull(from.binding);
    PhoneChannel channel = binding.channel();
    String branch = transactions.branch();
    String callId = transactions.token();
    String common = outsideDialog(from, binding, callId);
    String invite =
        ClientTransactions.requestHead("INVITE", uri(to), channel, branch)
            + common
            + ("To: <" + uri(to) + ">\r\nCSeq: 1 INVITE\r\n" + binding.secAgree())
            + session(from, channel);
    calls.put(callId, attempt);
    transactions.start(
        branch,
        channel,
        invite,
        attempt,
        response -> {
          calls.remove(callId);
          if (response != null && response.status() == 200) {
            long setUp = attempt.micros();
            acknowledge(channel, response);
            if (hangsUp) {
              hangUp(binding, response, attempt, setUp);
            } else {
              attempt.completed(setUp);
            }
          } else if (response != null) {
            send(
                channel,
                ClientTransactions.requestHead("ACK", uri(to), channel, branch)
                    + (common + response.copy("To") + "CSeq: 1 ACK\r\n" + NO_BODY));
            attempt.refused(response);
          }
        });
  }

  /** Takes a request, or a response that nothing waits for. */
  void received(PhoneState phone, PhoneChannel channel, UnparsedMessage message) {
    String callId = message.header("Call-ID");
    if (message.status() == 200 && message.header("CSeq").endsWith("INVITE")) {
      acknowledge(channel, message);
    } else if (message.isRequest("INVITE")) {
      answerCall(phone, channel, message, callId);
    } else if (message.status() == 0) {
      // A BYE shows as well as an ACK that the 200 has arrived.
      transactions.answered(callId, message);
      if (!message.isRequest("ACK")) {
        send(channel, response("200 OK", message) + NO_BODY);
      }
    }
  }

  private void answerCall(
      PhoneState phone, PhoneChannel channel, UnparsedMessage invite, String callId) {
    LoadRun.Attempt attempt = calls.get(callId);
    if (attempt != null && !transactions.isPending(callId)) {
      String route = invite.copy("Record-Route");
      send(
          channel,
          response("180 Ringing", invite) + route + phone.contact(channel) + "\r\n" + NO_BODY);
      String ok = response("200 OK", invite) + route + session(phone, channel);
      transactions.start(callId, channel, ok, attempt, ack -> {});
    }
  }

  private void hangUp(
      PhoneState.Binding binding, UnparsedMessage ok, LoadRun.Attempt attempt, long setUp) {
    String branch = transactions.branch();
    String bye =
        inDialog("BYE", binding.channel(), branch, ok)
            + ("CSeq: 2 BYE\r\n" + binding.secAgree() + NO_BODY);
    transactions.start(
        branch, binding.channel(), bye, attempt, response -> finish(attempt, response, setUp));
  }

  private void acknowledge(PhoneChannel channel, UnparsedMessage ok) {
    send(
        channel, inDialog("ACK", channel, transactions.branch(), ok) + "CSeq: 1 ACK\r\n" + NO_BODY);
  }

  private static void finish(
      LoadRun.Attempt attempt, @Nullable UnparsedMessage response, long micros) {
    if (response != null && response.status() == 200) {
      attempt.completed(micros);
    } else if (response != null) {
      attempt.refused(response);
    }
  }

  private String uri(PhoneState phone) {
    return "sip:" + context.population().msisdn(phone.index) + "@" + context.domain();
  }

  private String outsideDialog(PhoneState from, PhoneState.Binding binding, String callId) {
    List<String> route = new ArrayList<>(binding.serviceRoute());
    route.add(0, "<sip:" + Addresses.hostPort(binding.channel().flow().remote()) + ";lr>");
    return ("Route: " + String.join(", ", route) + "\r\n")
        + ("From: <" + uri(from) + ">;tag=" + transactions.token() + "\r\n")
        + ("Call-ID: " + callId + "\r\n");
  }

  private static String inDialog(
      String method, PhoneChannel channel, String branch, UnparsedMessage ok) {
    List<String> route = Syntax.split(String.join(",", ok.lines("Record-Route")), ',');
    Collections.reverse(route);
    return ClientTransactions.requestHead(method, Syntax.uri(ok.header("Contact")), channel, branch)
        + ("Route: " + String.join(", ", route) + "\r\n")
        + ok.copy("From", "To", "Call-ID");
  }

  private static String response(String status, UnparsedMessage request) {
    String to = request.header("To");
    return ("SIP/2.0 " + status + "\r\n" + request.copy("Via", "From", "Call-ID", "CSeq"))
        + ("To: " + to + (to.contains(";tag=") ? "" : ";tag=callee") + "\r\n");
  }

  /** Contact, and a session description. No media flows. */
  private static String session(PhoneState phone, PhoneChannel channel) {
    String host = "IN IP4 " + phone.address.getHostAddress() + "\r\n";
    return (phone.contact(channel) + "\r\n")
        + body(
            "application/sdp",
            ("v=0\r\no=- 1 1 " + host + "s=-\r\nc=" + host + "t=0 0\r\n")
                + "m=audio 49170 RTP/AVP 96\r\na=rtpmap:96 AMR-WB/16000\r\n");
  }

  private static String body(String type, String text) {
    return "Content-Type: " + type + "\r\nContent-Length: " + text.length() + "\r\n\r\n" + text;
  }

  private static void send(PhoneChannel channel, String message) {
    try {
      channel.send(message.getBytes(StandardCharsets.ISO_8859_1));
    } catch (IOException e) {
      // As if it were lost on the way: the peer's retransmission asks for it again.
      System.getLogger(CallsAndMessages.class.getName()).log(Level.DEBUG, "Cannot send", e);
    }
  }
}
