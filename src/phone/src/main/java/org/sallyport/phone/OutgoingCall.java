package org.sallyport.phone;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.sallyport.core.net.Transport;
import org.sallyport.phone.io.Flow;
import org.sallyport.phone.sip.Dialog;
import org.sallyport.phone.sip.Preconditions;
import org.sallyport.phone.sip.Sdp;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.phone.sip.Tokens;
import org.sallyport.phone.transaction.ClientTransaction;

/**
 * A call that this phone places. It sends ACK, PRACK and the UPDATE of a precondition by itself.
 */
public final class OutgoingCall extends Call {
  private final Map<String, Dialog> dialogsByTag = new HashMap<>();
  private final Map<String, Long> lastRseqByTag = new HashMap<>();

  /** The status of the first reliable response with a description, by its tag. */
  private final Map<String, Integer> describedBy = new HashMap<>();

  private final Set<String> answeredTags = new HashSet<>();
  private final CompletableFuture<SipMessage> proceeding = new CompletableFuture<>();
  private final CompletableFuture<SipMessage> ringing = new CompletableFuture<>();
  private final ClientTransaction transaction;
  private boolean cancelled;

  OutgoingCall(UserAgent agent, String uri, Transport transport, boolean offers) {
    // An emergency call needs no registration (TS 24.229 5.1.6.8.2).
    super(agent, transport, isEmergency(uri) && agent.findServiceFlow(transport).isEmpty());
    Flow flow = flow();
    SipMessage invite =
        agent
            .newRequest("INVITE", uri, flow)
            .plus("Contact", agent.contact(flow))
            .plus("Supported", "100rel")
            .plus("Allow", UserAgent.ALLOW);
    if (isInClear()) {
      invite =
          invite
              .with("From", "\"Anonymous\" <sip:anonymous@anonymous.invalid>;tag=" + Tokens.next())
              .without("P-Preferred-Identity");
    }
    if (offers && agent.config.preconditions) {
      sdp.preconditions().use();
      invite = invite.listing("Supported", "precondition");
    }
    invite = sessionTimer.request(offers ? sdp.offerIn(invite) : invite);
    transaction = agent.transactions.start(agent.stamped(invite, flow), flow, this::received);
    transaction.whenOver(last -> over(Outcome.describe(last)), this::over);
  }

  private static boolean isEmergency(String uri) {
    return uri.matches("(?i)urn:service:sos(\\..*)?");
  }

  @Override
  public SipMessage invite() {
    return transaction.request();
  }

  /** The first provisional response other than 100. */
  public SipMessage awaitRinging() {
    return agent.history.await(ringing, "ringing");
  }

  /** The final response to the INVITE, whatever it is. */
  public SipMessage awaitFinalResponse() {
    return agent.history.await(transaction.result(), "the response to INVITE");
  }

  /** The 2xx, which has been acknowledged. Any other final response is an error. */
  public SipMessage awaitAnswer() {
    SipMessage response = awaitFinalResponse();
    if (!response.isSuccess()) {
      throw agent.history.failure("The call was refused with " + Outcome.describe(response));
    }
    return response;
  }

  /**
   * Sends CANCEL once a provisional response allows it, and returns the INVITE's final response.
   */
  public SipMessage cancel() {
    agent.history.await(proceeding, "a response to INVITE");
    agent.loop.run(this::sendCancel);
    return awaitFinalResponse();
  }

  private void sendCancel() {
    if (!transaction.result().isDone()) {
      cancelled = true;
      transaction.cancel();
    }
  }

  private void over(String why) {
    proceeding.completeExceptionally(new PhoneException(why));
    ringing.completeExceptionally(new PhoneException("the INVITE ended first, with " + why));
    if (!established) {
      end(why);
    }
  }

  private void received(SipMessage response) {
    if (response.isSuccess()) {
      answered(response);
    } else if (!response.isFinal() && response.status() > 100) {
      if (!response.toTag().isEmpty()) {
        early(response);
      }
      ringing.complete(response);
    }
    proceeding.complete(response);
  }

  private void early(SipMessage response) {
    Dialog early = dialogFor(response);
    dialog = early;
    Optional<Long> rseq = response.number("RSeq").filter(it -> response.lists("Require", "100rel"));
    Long last = lastRseqByTag.get(response.toTag());
    // RFC 3262 4: only the next in order is acknowledged.
    if (rseq.isPresent() && (last == null || rseq.get() == last + 1) && canSend()) {
      lastRseqByTag.put(response.toTag(), rseq.get());
      SipMessage prack =
          early.request("PRACK").plus("RAck", rseq.get() + " " + response.cseq() + " INVITE");
      boolean first = Sdp.isIn(response) && !describedBy.containsKey(response.toTag());
      ClientTransaction sent = agent.send(withLateAnswer(prack, response), flow());
      if (first && sdp.preconditions().isInUse() && Preconditions.areIn(response)) {
        sdp.preconditions().read(response.body());
        sent.whenOver(ok -> awaitBearer(early), lost -> {});
      }
    }
  }

  /** If our INVITE had no offer, the first reliable description is one (RFC 3262 5). */
  private SipMessage withLateAnswer(SipMessage request, SipMessage response) {
    if (!Sdp.isIn(response)) {
      return request;
    }
    int first = describedBy.computeIfAbsent(response.toTag(), tag -> response.status());
    // Each copy of a 2xx gets its answer, since the ACK may have been lost.
    boolean isOffer = !Sdp.isIn(invite()) && first == response.status();
    return isOffer ? sdp.answerIn(request, response) : request;
  }

  /** TS 24.229 5.1.3.1: the UPDATE tells the callee that our side is ready. */
  private void awaitBearer(Dialog early) {
    if (transaction.result().isDone()) {
      return;
    }
    bearer.start(
        () -> {
          sdp.preconditions().reserved();
          if (canSend()) {
            agent.send(
                sdp.offerIn(early.request("UPDATE").plus("Contact", agent.contact(flow()))),
                flow());
          }
        },
        this::sendCancel);
  }

  private void answered(SipMessage success) {
    Dialog confirmed = dialogFor(success);
    boolean fresh = answeredTags.add(success.toTag());
    if (fresh) {
      confirmed.confirm(success);
    }
    sendAck(withLateAnswer(confirmed.ack(success), success));
    if (fresh && !established && !cancelled) {
      dialog = confirmed;
      established = true;
      sdp.preconditions().reserved();
      sessionTimer.answered(success);
    } else if (fresh && canSend()) {
      // A second branch of a fork, or an answer that crossed our CANCEL (RFC 3261 13.2.2.4).
      agent.send(confirmed.request("BYE"), flow());
    }
  }

  private Dialog dialogFor(SipMessage response) {
    return dialogsByTag.computeIfAbsent(response.toTag(), tag -> Dialog.asClient(response));
  }

  @Override
  Optional<Dialog> dialogOf(SipMessage request) {
    return established
        ? super.dialogOf(request)
        : dialogsByTag.values().stream().filter(early -> early.contains(request)).findFirst();
  }
}
