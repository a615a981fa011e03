package org.sallyport.container.wire;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.IntConsumer;
import org.sallyport.container.Admission;
import org.sallyport.core.reason.Refusal;

/** Takes a new server transaction through admission. */
record Entrance(Lane lane, ServerExchange exchange) {
  /**
   * @param isBehind whether the lane's queue of calls stands
   * @return completes once it has been let in or turned away
   */
  CompletionStage<?> ask(Admission admission, boolean isBehind) {
    Optional<Refusal> putOff =
        isBehind
            ? admission.putOff(exchange.request(), exchange.arrival(), exchange.leg())
            : Optional.empty();
    if (putOff.isPresent()) {
      exchange.turnAway(putOff.get());
      return Inbound.DECIDED;
    }
    CompletableFuture<IntConsumer> entry =
        admission.enter(exchange.request(), exchange.arrival(), exchange.leg());
    if (entry.isCompletedExceptionally()) {
      exchange.turnAway(entry.handle((none, failure) -> Refusal.within(failure)).join());
      return entry;
    }
    exchange.begin();
    if (entry.isDone()) {
      exchange.enter(entry.join());
    } else {
      await(entry);
    }
    return entry;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The lane logs faults.
  private void await(CompletableFuture<IntConsumer> entry) {
    entry.whenComplete(
        (admitted, failure) ->
            lane.post(
                () -> {
                  if (failure == null) {
                    exchange.enter(admitted);
                  } else {
                    exchange.refuse(Refusal.within(failure));
                  }
                }));
  }
}
