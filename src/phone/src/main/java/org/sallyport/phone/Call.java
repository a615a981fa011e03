package org.sallyport.phone;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.net.Transport;
import org.sallyport.phone.io.Flow;
import org.sallyport.phone.sip.Dialog;
import org.sallyport.phone.sip.Sdp;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.phone.transaction.ClientTransaction;
import org.sallyport.phone.transaction.ServerTransaction;

/** One call, from either end. No media flows. Its requests always take the SAs that are current. */
public abstract sealed class Call permits OutgoingCall, IncomingCall {
  /** Where a call stands. */
  public enum State {
    EARLY,
    ESTABLISHED,
    ENDED
  }

  final UserAgent agent;
  final Sdp sdp;
  final SessionRefresh sessionTimer;
  final BearerWait bearer;
  final CompletableFuture<String> ended = new CompletableFuture<>();
  @Nullable Dialog dialog;
  boolean established;
  private final Transport transport;
  private final boolean inClear;
  private @Nullable ServerTransaction awaitingAck;

  Call(UserAgent agent, Transport transport, boolean inClear) {
    this.agent = agent;
    this.transport = transport;
    this.inClear = inClear;
    this.sdp = new Sdp(agent.address());
    sessionTimer =
        new SessionRefresh(agent, this::refreshSession, () -> abandon("the session expired"));
    bearer = new BearerWait(agent);
  }

  /** The first INVITE, as it was sent or received. */
  public abstract SipMessage invite();

  public final State state() {
    return agent.loop.call(
        () -> ended.isDone() ? State.ENDED : established ? State.ESTABLISHED : State.EARLY);
  }

  /** Sends BYE, and returns its final response. */
  public final SipMessage hangUp() {
    return agent.exchange("BYE", () -> bye("we hung up"));
  }

  /** Sends UPDATE with a new offer, and returns its final response. */
  public final SipMessage update() {
    return agent.exchange("UPDATE", () -> sendUpdate(withOffer("UPDATE")));
  }

  /** Sends INVITE with a new offer inside the dialog, and returns its final response. */
  public final SipMessage reinvite() {
    return agent.exchange(
        "INVITE",
        () ->
            agent.transactions.start(
                agent.stamped(withOffer("INVITE"), flow()),
                flow(),
                response -> {
                  if (response.isSuccess()) {
                    dialog().refreshTarget(response);
                    sessionTimer.answered(response);
                    acknowledge(dialog(), response);
                  }
                }));
  }

  /** Puts the other side on hold with a re-INVITE, and returns its final response. */
  public final SipMessage hold() {
    return reinviteAfter(() -> sdp.hold(true));
  }

  public final SipMessage resume() {
    return reinviteAfter(() -> sdp.hold(false));
  }

  /** Offers video in a re-INVITE, and returns its final response. */
  public final SipMessage addVideo() {
    return reinviteAfter(() -> sdp.video(true));
  }

  public final SipMessage dropVideo() {
    return reinviteAfter(() -> sdp.video(false));
  }

  private SipMessage reinviteAfter(Runnable change) {
    agent.loop.run(change);
    return reinvite();
  }

  /** The dialog's next request, not sent and without Via: see {@link Wire#request}. */
  public final SipMessage nextRequest(String method) {
    return agent.loop.call(() -> dialog().request(method));
  }

  /** Waits until the call is over, and says why it is. */
  public final String awaitEnd() {
    return agent.history.await(ended, "the end of the call");
  }

  private SipMessage withOffer(String method) {
    return sdp.offerIn(targetRefresh(method));
  }

  private SipMessage targetRefresh(String method) {
    SipMessage request = dialog().request(method).plus("Contact", agent.contact(flow()));
    return established ? sessionTimer.request(request) : request;
  }

  private ClientTransaction sendUpdate(SipMessage update) {
    boolean refreshes = established;
    return agent.transactions.start(
        agent.stamped(update, flow()),
        flow(),
        response -> {
          if (refreshes && response.isSuccess() && !ended.isDone()) {
            sessionTimer.answered(response);
          }
        });
  }

  /** RFC 4028 10. */
  private void refreshSession() {
    if (!canSend()) {
      end("the session could not be refreshed");
      return;
    }
    sendUpdate(targetRefresh("UPDATE"))
        .whenOver(
            response -> {
              if (!response.isSuccess()) {
                abandon("the session refresh got " + response.status());
              }
            },
            this::abandon);
  }

  private void abandon(String why) {
    if (canSend() && !ended.isDone()) {
      bye(why);
    }
    end(why);
  }

  final Dialog dialog() {
    if (dialog == null) {
      throw agent.history.failure("The call has no dialog yet");
    }
    return dialog;
  }

  final Flow flow() {
    return inClear ? agent.clearFlow(transport) : agent.serviceFlow(transport);
  }

  final boolean isInClear() {
    return inClear;
  }

  final boolean canSend() {
    return inClear || agent.findServiceFlow(transport).isPresent();
  }

  final void acknowledge(Dialog answered, SipMessage success) {
    sendAck(answered.ack(success));
  }

  final void sendAck(SipMessage ack) {
    if (canSend()) {
      agent.transactions.sendAlone(agent.stamped(ack, flow()), flow());
    }
  }

  final ClientTransaction bye(String why) {
    ClientTransaction bye = agent.send(dialog().request("BYE"), flow());
    end(why);
    return bye;
  }

  /** Ends the call here, without a message. */
  void end(String why) {
    if (awaitingAck != null) {
      awaitingAck.acknowledged();
    }
    sessionTimer.stop();
    bearer.stop();
    ended.complete(why);
  }

  /** Sends a 2xx to an INVITE until its ACK comes (RFC 3261 13.3.1.4). */
  final void accept(ServerTransaction invite, SipMessage success) {
    awaitingAck = invite;
    invite.ifUnacknowledged(() -> abandon("no ACK came"));
    invite.respond(sessionTimer.response(success, invite.request()));
  }

  void acknowledged(SipMessage ack) {
    if (awaitingAck != null && awaitingAck.request().cseq() == ack.cseq()) {
      awaitingAck.acknowledged();
      awaitingAck = null;
      established = true;
    }
  }

  /** The dialog of this call that the request is in. */
  Optional<Dialog> dialogOf(SipMessage request) {
    return Optional.ofNullable(dialog).filter(ours -> ours.contains(request));
  }

  void handle(ServerTransaction transaction, Dialog in) {
    SipMessage request = transaction.request();
    SipMessage ok = request.response(200);
    switch (request.method()) {
      case "BYE" -> {
        transaction.respond(ok);
        end("the other side hung up");
      }
      case "INVITE" -> {
        in.refreshTarget(request);
        followVideoOffer(request);
        accept(transaction, sdp.replyIn(withContact(ok, transaction), request));
      }
      case "UPDATE" -> {
        in.refreshTarget(request);
        SipMessage answer = withAnswer(withContact(ok, transaction), request);
        transaction.respond(established ? sessionTimer.response(answer, request) : answer);
      }
      default -> transaction.respond(481);
    }
  }

  final void followVideoOffer(SipMessage invite) {
    if (Sdp.isIn(invite) && agent.config.acceptsVideo) {
      sdp.video(invite.body().lines().anyMatch(line -> line.matches("m=video [1-9].*")));
    }
  }

  final SipMessage withAnswer(SipMessage response, SipMessage request) {
    return Sdp.isIn(request) ? sdp.answerIn(response, request) : response;
  }

  final SipMessage withContact(SipMessage response, ServerTransaction transaction) {
    return response.plus("Contact", agent.contact(transaction.arrival()));
  }
}
