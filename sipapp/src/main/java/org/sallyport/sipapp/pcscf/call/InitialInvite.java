package org.sallyport.sipapp.pcscf.call;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.sallyport.core.call.CallEnd;
import org.sallyport.core.call.CallEndCause;
import org.sallyport.core.call.CallRecord;
import org.sallyport.core.call.CallSide;
import org.sallyport.core.call.Dialog;
import org.sallyport.sip.message.HeaderField;
import org.sallyport.sip.message.Responses;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.transaction.RequestContext;
import org.sallyport.sipapp.chain.ChainRequest;
import org.sallyport.sipapp.chain.ChainResponse;

/** The INVITE that sets a leg up (TS 24.229 5.2.7.2, 5.2.7.3). */
final class InitialInvite extends LegTransaction {
  private final RequestContext context;

  private InitialInvite(Leg leg, RequestContext context) {
    super(leg, leg.key.side() == CallSide.CALLER);
    this.context = context;
  }

  static void track(Leg leg, ChainRequest invite) {
    InitialInvite transaction = new InitialInvite(leg, invite.context());
    leg.invitedBy(invite.context());
    leg.sawRequest(invite.message(), transaction.fromUe);
    invite.context().keep(transaction);
    invite.context().whenEnded(transaction::ended);
  }

  @Override
  boolean refreshesSession() {
    return true;
  }

  @Override
  CompletableFuture<?> responded(ChainResponse<?> response, Optional<Duration> interval) {
    int status = response.status();
    // After the first 2xx, another is its retransmission, or a fork that the caller will end.
    if (status >= 300 || leg.wasConfirmed()) {
      return CallServices.DONE;
    }
    SipMessage invite = response.request().message();
    if (status < 200) {
      if (leg.hasEnded()) {
        return CallServices.DONE;
      }
      if (isAlerting(response.message())) {
        leg.call.alerted();
      }
      return leg.media.response(invite, fromUe, response.message(), false);
    }
    Dialog dialog = Dialogs.of(leg.key.side(), invite, response.message());
    return unlessEnded(() -> leg.media.response(invite, fromUe, response.message(), true))
        .thenCompose(
            any ->
                unlessEnded(
                    () -> {
                      leg.accept(dialog, interval);
                      return leg.call.answered(leg, response.message());
                    }))
        .thenRun(
            () -> {
              if (leg.hasEnded()) {
                response.discard();
                leg.dismiss(dialog, Dialogs.cseq(invite));
              } else {
                leg.confirm();
              }
            });
  }

  private CompletableFuture<?> unlessEnded(Supplier<CompletableFuture<?>> work) {
    return leg.hasEnded() ? CallServices.DONE : work.get();
  }

  /** A 183 with preconditions comes before the phone rings (RFC 3312 2). */
  private static boolean isAlerting(SipMessage response) {
    return response.status() == 180
        || (response.status() == 183
            && response.entries("Require").stream().noneMatch("precondition"::equalsIgnoreCase));
  }

  private void ended(Optional<SipMessage> response) {
    int status = response.map(SipMessage::status).orElse(0);
    if (status / 100 == 2) {
      return;
    }
    Instant now = leg.call.services.clock().instant();
    Optional<List<HeaderField>> cancel = context.cancellation().filter(any -> status == 487);
    if (cancel.isPresent()) {
      leg.end(
          new CallEnd(
              now, Optional.of(CallSide.CALLER), CallEndCause.CANCELLED, text(cancel.get())),
          status);
      return;
    }
    Optional<String> ours = response.flatMap(Responses::refusalIn);
    leg.end(
        new CallEnd(
            now,
            Optional.of(CallSide.CALLEE).filter(any -> ours.isEmpty() && status != 0),
            CallEndCause.FAILED,
            ours.map(CallRecord::cut)
                .orElseGet(
                    () ->
                        text(
                            response.map(it -> it.select("Reason", "Warning")).orElse(List.of())))),
        status);
  }
}
