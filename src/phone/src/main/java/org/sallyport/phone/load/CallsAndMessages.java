package org.sallyport.phone.load;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/** MESSAGEs and calls between the phones of a crowd, at both ends. On the loop only. */
final class CallsAndMessages {
  private final CrowdContext context;
  private final ClientTransactions transactions;

  /** By Call-ID, until the INVITE has its final response. */
  private final Map<String, CallAttempt> calls = new HashMap<>();

  CallsAndMessages(CrowdContext context) {
    this.context = context;
    this.transactions = context.transactions();
  }

  void message(PhoneState from, PhoneState to, LoadRun.Attempt attempt) {
    PhoneState.Binding binding = Objects.requireNonNull(from.binding);
    String branch = transactions.branch();
    String target = SipText.uri(context, to);
    String request =
        ClientTransactions.requestHead("MESSAGE", target, binding.channel(), branch)
            + SipText.outsideDialog(context, from, binding, transactions.token())
            + ("To: <" + target + ">\r\nCSeq: 1 MESSAGE\r\n" + binding.secAgree())
            + SipText.body("text/plain", "Are you there?");
    transactions.start(
        branch,
        binding.channel(),
        request,
        attempt,
        response -> {
          if (response != null && response.status() == 200) {
            attempt.completed(attempt.micros());
          } else if (response != null) {
            attempt.refused(response);
          }
        });
  }

  void call(PhoneState from, PhoneState to, Activity activity, LoadRun.Attempt attempt) {
    CallAttempt call = new CallAttempt(context, from, to, activity, attempt);
    calls.put(call.callId(), call);
    call.begin(() -> calls.remove(call.callId()));
  }

  /** Takes a request, or a response that nothing waits for. */
  void received(PhoneState phone, PhoneChannel channel, UnparsedMessage message) {
    if (message.status() != 0) {
      if (message.status() == 200 && message.header("CSeq").endsWith("INVITE")) {
        CallAttempt.acknowledge(transactions, channel, message);
      }
      return;
    }
    String callId = message.header("Call-ID");
    CallAttempt call = calls.get(callId);
    if (call != null) {
      call.received(phone, channel, message);
    } else if (!message.isRequest("INVITE")) {
      // A BYE shows as well as an ACK that the 200 has arrived.
      transactions.answered(callId, message);
      if (!message.isRequest("ACK")) {
        channel.sendOnce(SipText.response("200 OK", message) + SipText.NO_BODY);
      }
    }
  }
}
