package org.sallyport.sipapp.pcscf.call;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.call.CallEnd;
import org.sallyport.core.call.CallEndCause;
import org.sallyport.core.call.CallSide;
import org.sallyport.core.policy.MediaComponent;
import org.sallyport.core.reason.CallReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.CallKeys;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sipapp.chain.ChainRequest;
import org.sallyport.sipapp.chain.ChainResponse;
import org.sallyport.sipapp.chain.Step;

/** A request in one of a leg's dialogs. */
final class DialogRequest extends LegTransaction {
  private final ChainRequest request;

  /** False for the dialog of a fork that lost. */
  private boolean concernsLeg;

  private boolean refreshes;
  private boolean accepted;

  /** What held before this re-INVITE's early answer. */
  private @Nullable List<MediaComponent> before;

  DialogRequest(Leg leg, boolean fromUe, ChainRequest request) {
    super(leg, fromUe);
    this.request = request;
  }

  /** Goes on once the request may pass. */
  Step start(EndedLegs ended) throws Refusal {
    if (leg.order.isFull() && !request.is("BYE")) {
      throw Refusal.forNow(
          CallReason.DIALOG_BUSY, "Too many messages of this call wait for the policy function.");
    }
    CompletableFuture<?> turn =
        leg.order.enter(
            () -> {
              try {
                ended.check(leg.key, request.message().method());
                return received();
              } catch (Refusal refusal) {
                return CompletableFuture.failedFuture(refusal);
              }
            });
    return turn.isDone() && !turn.isCompletedExceptionally()
        ? Step.NEXT
        : Step.after(turn, any -> Step.NEXT);
  }

  private CompletableFuture<?> received() throws Refusal {
    SipMessage message = request.message();
    String tag = leg.key.calleeTag(message, fromUe);
    concernsLeg = !leg.hasEnded() && leg.calleeTag().map(tag::equals).orElse(true);
    if (!concernsLeg) {
      return CallServices.DONE;
    }
    request.context().keep(this);
    leg.sawRequest(message, fromUe);
    if (leg.isConfirmed() && request.is("BYE")) {
      CallSide by = fromUe ? leg.key.side() : leg.key.side().other();
      leg.end(
          new CallEnd(
              leg.call.services.clock().instant(),
              Optional.of(by),
              CallEndCause.HUNG_UP,
              text(message.select("Reason"))),
          0);
      return CallServices.DONE;
    }
    refreshes = leg.isConfirmed() && (request.is("INVITE") || request.is("UPDATE"));
    if (refreshes) {
      SessionTimer.request(request, leg.call.services.config().get(CallKeys.SESSION_EXPIRES));
      request.context().whenEnded(response -> response.ifPresent(this::ended));
    }
    return leg.media.request(message, fromUe);
  }

  @Override
  boolean refreshesSession() {
    return refreshes;
  }

  @Override
  CompletableFuture<?> responded(ChainResponse<?> response, Optional<Duration> interval) {
    if (leg.hasEnded() || response.status() >= 300 || accepted) {
      return CallServices.DONE;
    }
    accepted = response.status() >= 200;
    SipMessage sent = request.message();
    SipMessage answer = response.message();
    if (refreshes && accepted) {
      leg.refresh(fromUe ? sent : answer, fromUe ? answer : sent, interval);
    }
    List<MediaComponent> agreed = leg.media.agreed();
    CompletableFuture<?> bearer = leg.media.response(sent, fromUe, answer, false);
    if (before == null && !agreed.equals(leg.media.agreed())) {
      before = agreed;
    }
    return bearer;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // No message waits for the restored bearer.
  private void ended(SipMessage response) {
    int status = response.status();
    List<MediaComponent> restored = before;
    if (status == 481 || status == 408) {
      // RFC 3261 12.2.1.2.
      leg.release(
          Release.dialogLost("The " + response.method() + " in the call got " + status + "."));
    } else if (status >= 300 && restored != null) {
      leg.order.enter(() -> leg.media.restore(restored));
    }
  }
}
