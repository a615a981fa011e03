package org.sallyport.sip.transaction;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.ScheduledFuture;
import org.jspecify.annotations.Nullable;

/** Retransmits on UDP at doubling intervals (RFC 3261 timers A, E and G). */
final class RetransmissionTimer {
  /** How long a peer may go on repeating itself: 64 times T1. */
  static final Duration LINGER = Duration.ofSeconds(32);

  private static final int T2_OVER_T1 = 8;

  private final TransactionShard shard;
  private @Nullable ScheduledFuture<?> next;

  RetransmissionTimer(TransactionShard shard) {
    this.shard = shard;
  }

  void start(Duration t1, Runnable send) {
    stop();
    repeat(t1, t1.multipliedBy(T2_OVER_T1), send);
  }

  void stop() {
    if (next != null) {
      next.cancel(false);
      next = null;
    }
  }

  private void repeat(Duration interval, Duration t2, Runnable send) {
    next =
        shard.after(
            interval,
            () -> {
              repeat(Collections.min(List.of(interval.multipliedBy(2), t2)), t2, send);
              send.run();
            });
  }
}
