package org.sallyport.sip.transaction;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.IntConsumer;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.overload.OverloadControl;

/** Takes a new server transaction through admission. */
record Entrance(TransactionShard shard, ProxyContext context) {
  /**
   * @param isBehind whether the lane's queue of calls stands
   * @return completes once it has been let in or turned away
   */
  CompletionStage<?> ask(OverloadControl overload, boolean isBehind) {
    Optional<Refusal> putOff =
        isBehind
            ? overload.putOff(context.request(), context.arrival(), context.channel())
            : Optional.empty();
    if (putOff.isPresent()) {
      context.turnAway(putOff.get());
      return InboundMessage.DECIDED;
    }
    CompletableFuture<IntConsumer> entry =
        overload.enter(context.request(), context.arrival(), context.channel());
    if (entry.isCompletedExceptionally()) {
      context.turnAway(entry.handle((none, failure) -> Refusal.within(failure)).join());
      return entry;
    }
    context.begin();
    if (entry.isDone()) {
      context.enter(entry.join());
    } else {
      await(entry);
    }
    return entry;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The lane logs faults.
  private void await(CompletableFuture<IntConsumer> entry) {
    entry.whenComplete(
        (admitted, failure) ->
            shard.post(
                () -> {
                  if (failure == null) {
                    context.enter(admitted);
                  } else {
                    context.refuse(Refusal.within(failure));
                  }
                }));
  }
}
