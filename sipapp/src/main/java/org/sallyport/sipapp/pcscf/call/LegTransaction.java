package org.sallyport.sipapp.pcscf.call;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.sallyport.core.call.CallRecord;
import org.sallyport.sip.message.HeaderField;
import org.sallyport.sipapp.chain.ChainResponse;
import org.sallyport.sipapp.chain.Step;

/** What one request and its responses do to a leg. It is kept with the request. */
abstract sealed class LegTransaction permits InitialInvite, DialogRequest {
  final Leg leg;
  final boolean fromUe;

  LegTransaction(Leg leg, boolean fromUe) {
    this.leg = leg;
    this.fromUe = fromUe;
  }

  /** Holds the response for as long as it, or an earlier message of the leg, has to wait. */
  final Step pass(ChainResponse<?> response) {
    Optional<Duration> interval =
        response.status() / 100 == 2 && refreshesSession()
            ? SessionTimer.response(response)
            : Optional.empty();
    CompletableFuture<?> turn = leg.order.enter(() -> responded(response, interval));
    if (turn.isDone() && !turn.isCompletedExceptionally()) {
      return Step.NEXT;
    }
    response.hold();
    return Step.after(
        turn,
        any -> {
          response.release();
          return Step.DONE;
        });
  }

  abstract boolean refreshesSession();

  /**
   * @param interval what a 2xx gives the session timer
   */
  abstract CompletableFuture<?> responded(ChainResponse<?> response, Optional<Duration> interval);

  /** The text of a message's Reason or Warning lines, for a record. */
  static String text(List<HeaderField> lines) {
    return CallRecord.cut(lines.stream().map(HeaderField::value).collect(Collectors.joining(", ")));
  }
}
