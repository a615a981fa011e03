package org.sallyport.phone.load;

import static org.sallyport.phone.load.SipText.NO_BODY;

import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The set-up of one call at both its ends, and its BYE. On the loop only. */
final class CallAttempt {
  // The segmented QoS precondition in each offer and answer (RFC 3312 5; TS 24.229 6.1.2).
  private static final String FIRST_OFFER = qos("none", "none", "optional");
  private static final String FIRST_ANSWER =
      qos("none", "none", "mandatory") + "a=conf:qos remote sendrecv\r\n";
  private static final String SECOND_OFFER = qos("sendrecv", "none", "mandatory");
  private static final String SECOND_ANSWER = qos("sendrecv", "sendrecv", "mandatory");

  private final ClientTransactions transactions;
  private final PhoneState caller;
  private final PhoneState.Binding binding;
  private final PhoneChannel channel;
  private final Activity activity;
  private final LoadRun.Attempt attempt;
  private final String callId;
  private final String branch;
  private final String target;
  private final String dialogHeaders;
  private int cseq = 1;
  private boolean progressed;
  private boolean preconditionsMet;
  private @Nullable UnparsedMessage finalResponse;
  private long setUpMicros;

  /** The INVITE as the callee got it. */
  private @Nullable UnparsedMessage invite;

  private boolean calleeHasFinished;

  CallAttempt(
      CrowdContext context,
      PhoneState caller,
      PhoneState callee,
      Activity activity,
      LoadRun.Attempt attempt) {
    this.transactions = context.transactions();
    this.caller = caller;
    this.binding = Objects.requireNonNull(caller.binding);
    this.channel = binding.channel();
    this.activity = activity;
    this.attempt = attempt;
    callId = transactions.token();
    branch = transactions.branch();
    target = SipText.uri(context, callee);
    dialogHeaders = SipText.outsideDialog(context, caller, binding, callId);
  }

  String callId() {
    return callId;
  }

  /**
   * @param over is run once the INVITE has its final response, or has timed out
   */
  void begin(Runnable over) {
    String request =
        likeInvite("INVITE", "To: <" + target + ">\r\n")
            + binding.secAgree()
            + (hasPreconditions()
                ? "Supported: 100rel, precondition\r\nAllow: INVITE,ACK,BYE,CANCEL,PRACK,UPDATE\r\n"
                : "")
            + SipText.session(caller, channel, 1, hasPreconditions() ? FIRST_OFFER : "");
    transactions
        .start(
            branch,
            channel,
            request,
            attempt,
            response -> {
              over.run();
              onFinalResponse(response);
            })
        .onProvisional(this::onProvisional);
  }

  static void acknowledge(
      ClientTransactions transactions, PhoneChannel channel, UnparsedMessage ok) {
    channel.sendOnce(SipText.inDialog("ACK", 1, channel, transactions.branch(), ok) + NO_BODY);
  }

  private void onProvisional(UnparsedMessage response) {
    String rseq = response.header("RSeq");
    if (!progressed && !rseq.isEmpty()) {
      progressed = true;
      String rest = "RAck: " + rseq + " 1 INVITE\r\n" + NO_BODY;
      request("PRACK", response, rest, ok -> update(response));
    }
  }

  /** The caller takes its bearer as reserved at once. */
  private void update(UnparsedMessage progress) {
    request(
        "UPDATE",
        progress,
        "Require: precondition\r\n" + SipText.session(caller, channel, 2, SECOND_OFFER),
        ok -> {
          preconditionsMet = true;
          finishIfAnswered();
        });
  }

  private void onFinalResponse(@Nullable UnparsedMessage response) {
    finalResponse = response;
    if (response != null && response.status() == 200) {
      setUpMicros = attempt.micros();
      acknowledge(transactions, channel, response);
      if (hasPreconditions() && !progressed) {
        attempt.failed("the call was answered without a reliable 183");
      }
      finishIfAnswered();
    } else if (response != null) {
      channel.sendOnce(likeInvite("ACK", response.copy("To")) + NO_BODY);
      attempt.refused(response);
    }
  }

  /** The 200 to the INVITE may overtake that to the UPDATE. */
  private void finishIfAnswered() {
    UnparsedMessage answer = finalResponse;
    if (answer == null || answer.status() != 200 || (hasPreconditions() && !preconditionsMet)) {
      return;
    }
    if (activity == Activity.CALL_AND_STAY) {
      attempt.completed(setUpMicros);
    } else {
      request("BYE", answer, NO_BODY, ok -> attempt.completed(setUpMicros));
    }
  }

  /** If it fails, so does the attempt. */
  private void request(
      String method, UnparsedMessage dialog, String rest, Consumer<UnparsedMessage> onSuccess) {
    String key = transactions.branch();
    transactions.start(
        key,
        channel,
        SipText.inDialog(method, ++cseq, channel, key, dialog) + binding.secAgree() + rest,
        attempt,
        response -> {
          if (response != null && response.status() == 200) {
            onSuccess.accept(response);
            return;
          }
          if (response != null) {
            attempt.refused(response);
          }
          if (transactions.isPending(branch)) {
            channel.sendOnce(likeInvite("CANCEL", "To: <" + target + ">\r\n") + NO_BODY);
          }
        });
  }

  /** The head of the INVITE, which CANCEL and the ACK of a failure repeat (RFC 3261 9.1). */
  private String likeInvite(String method, String to) {
    return ClientTransactions.requestHead(method, target, channel, branch)
        + (dialogHeaders + to + "CSeq: 1 " + method + "\r\n");
  }

  /** Takes a request at the callee. Whichever response it repeats is pending under the Call-ID. */
  void received(PhoneState callee, PhoneChannel at, UnparsedMessage request) {
    if (request.isRequest("INVITE")) {
      onInvite(callee, at, request);
    } else if (request.isRequest("UPDATE")) {
      at.sendOnce(
          SipText.response("200 OK", request)
              + "Require: precondition\r\n"
              + SipText.session(callee, at, 2, SECOND_ANSWER));
      answer(callee, at, callee.contact(at) + "\r\n" + NO_BODY);
    } else if (request.isRequest("ACK")) {
      transactions.answered(callId, request);
    } else {
      at.sendOnce(SipText.response("200 OK", request) + NO_BODY);
      // A PRACK that comes again must not end the repeats of the 200.
      if (!calleeHasFinished) {
        transactions.answered(callId, request);
      }
      if (request.isRequest("CANCEL") && invite != null && !calleeHasFinished) {
        calleeHasFinished = true;
        repeat(at, SipText.response("487 Request Terminated", invite) + NO_BODY);
      }
    }
  }

  private void onInvite(PhoneState callee, PhoneChannel at, UnparsedMessage request) {
    if (invite != null) {
      return;
    }
    invite = request;
    if (hasPreconditions()) {
      repeat(
          at,
          SipText.response("183 Session Progress", request)
              + request.copy("Record-Route")
              + "Require: 100rel, precondition\r\nRSeq: 1\r\n"
              + SipText.session(callee, at, 1, FIRST_ANSWER));
    } else {
      answer(callee, at, SipText.session(callee, at, 1, ""));
    }
  }

  private void answer(PhoneState callee, PhoneChannel at, String rest) {
    UnparsedMessage request = invite;
    if (request != null && !calleeHasFinished) {
      calleeHasFinished = true;
      String route = request.copy("Record-Route");
      at.sendOnce(
          SipText.response("180 Ringing", request) + route + callee.contact(at) + "\r\n" + NO_BODY);
      repeat(at, SipText.response("200 OK", request) + route + rest);
    }
  }

  /** Until its PRACK or ACK comes (RFC 3262 3; RFC 3261 13.3.1.4). */
  private void repeat(PhoneChannel at, String response) {
    transactions.start(callId, at, response, attempt, acknowledgement -> {});
  }

  private boolean hasPreconditions() {
    return activity == Activity.CALL_WITH_PRECONDITIONS;
  }

  private static String qos(String local, String remote, String remoteStrength) {
    return ("a=curr:qos local " + local + "\r\na=curr:qos remote " + remote + "\r\n")
        + "a=des:qos mandatory local sendrecv\r\n"
        + ("a=des:qos " + remoteStrength + " remote sendrecv\r\n");
  }
}
