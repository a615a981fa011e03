package org.sallyport.phone;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.sallyport.phone.sip.Dialog;
import org.sallyport.phone.sip.Preconditions;
import org.sallyport.phone.sip.Sdp;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.phone.transaction.ServerTransaction;

/** A call to this phone. The phone has sent 100, and answers CANCEL, PRACK, UPDATE and BYE. */
public final class IncomingCall extends Call {
  private final ServerTransaction transaction;
  private final CompletableFuture<SipMessage> ack = new CompletableFuture<>();
  private CompletableFuture<SipMessage> prack = new CompletableFuture<>();
  private long rseq;
  private boolean described;
  private @Nullable Runnable alert;

  IncomingCall(UserAgent agent, ServerTransaction transaction) {
    super(agent, transaction.arrival().transport(), false);
    this.transaction = transaction;
    dialog = Dialog.asServer(transaction.request().withToTag(transaction.tag()), 0);
    transaction.respond(100);
    followVideoOffer(invite());
  }

  /** Alerts the user, but not before the preconditions are met (TS 24.229 5.1.4.1). */
  @SuppressWarnings("FutureReturnValueIgnored") // Without a PRACK the call is refused.
  void whenReady(Runnable alertUser) {
    if (!agent.config.preconditions
        || !Preconditions.areIn(invite())
        || !(invite().lists("Supported", "100rel") || invite().lists("Require", "100rel"))) {
      alertUser.run();
      return;
    }
    alert = alertUser;
    sdp.preconditions().use();
    sendReliably(response(183).plus("Require", "precondition"))
        .thenRun(
            () ->
                bearer.start(
                    () -> {
                      sdp.preconditions().reserved();
                      alertIfReady();
                    },
                    () -> refuse(580, "no bearer came")));
  }

  private void alertIfReady() {
    Runnable waiting = alert;
    if (waiting != null && sdp.preconditions().areMet() && !ended.isDone()) {
      alert = null;
      waiting.run();
    }
  }

  @Override
  public SipMessage invite() {
    return transaction.request();
  }

  /** Sends 180; reliably, if the caller requires that. */
  public void ring() {
    if (invite().lists("Require", "100rel")) {
      ringReliably();
    } else {
      agent.loop.run(() -> transaction.respond(response(180)));
    }
  }

  /** Sends a reliable 180 with the session description (RFC 3262), and returns its PRACK. */
  public SipMessage ringReliably() {
    return agent.history.await(agent.loop.call(() -> sendReliably(response(180))), "PRACK");
  }

  private CompletableFuture<SipMessage> sendReliably(SipMessage provisional) {
    prack = new CompletableFuture<>();
    transaction.ifUnacknowledged(() -> refuse(500, "no PRACK came"));
    transaction.respond(
        describedOnce(provisional.plus("Require", "100rel").plus("RSeq", "" + ++rseq)));
    return prack;
  }

  /** Sends 200, and returns its ACK. */
  public SipMessage answer() {
    sendAnswer();
    return agent.history.await(ack, "ACK");
  }

  /** Sends 200 without waiting. */
  public void sendAnswer() {
    agent.loop.run(() -> accept(transaction, describedOnce(response(200))));
  }

  public void reject(int status) {
    if (status < 300 || status > 699) {
      throw new IllegalArgumentException("a call is rejected with 300 to 699, not " + status);
    }
    agent.loop.run(() -> refuse(status, "we rejected it"));
  }

  private SipMessage response(int status) {
    if (transaction.isAnswered()) {
      throw agent.history.failure("The INVITE is over: " + ended.getNow("it was answered"));
    }
    return withContact(invite().response(status), transaction)
        .plus("Record-Route", invite().lines("Record-Route"))
        .plus("Allow", UserAgent.ALLOW);
  }

  private SipMessage describedOnce(SipMessage response) {
    boolean first = !described;
    described = true;
    return first ? sdp.replyIn(response, invite()) : response;
  }

  boolean began(ServerTransaction invite) {
    return transaction.equals(invite);
  }

  /** Does nothing once the INVITE has its final response. */
  void refuse(int status, String why) {
    if (!transaction.isAnswered()) {
      transaction.respond(status);
      end(why);
    }
  }

  @Override
  void end(String why) {
    // RFC 3261 15.1.2: a BYE in the early dialog ends the INVITE too.
    transaction.respond(487);
    super.end(why);
    ack.completeExceptionally(new PhoneException(why));
    prack.completeExceptionally(new PhoneException(why));
  }

  @Override
  void acknowledged(SipMessage message) {
    super.acknowledged(message);
    if (established) {
      ack.complete(message);
    }
  }

  @Override
  void handle(ServerTransaction other, Dialog in) {
    SipMessage request = other.request();
    List<String> rack = List.of(request.header("RAck").orElse("").split("\\s+"));
    if (request.isRequest("PRACK")
        && !prack.isDone()
        && rack.equals(List.of("" + rseq, "" + invite().cseq(), "INVITE"))) {
      transaction.provisionalAcknowledged();
      // If our 180 made the offer, the PRACK's description is the answer and needs none itself.
      SipMessage ok = request.response(200);
      other.respond(Sdp.isIn(invite()) ? withAnswer(ok, request) : ok);
      prack.complete(request);
    } else {
      super.handle(other, in);
    }
    alertIfReady();
  }
}
