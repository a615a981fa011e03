package org.sallyport.sip.transaction;

import java.time.Duration;
import java.util.Collections;
import java.util.List;

/** Retransmits on UDP at doubling intervals (RFC 3261 timers A, E and G). */
final class RetransmissionTimer {
  /** 64 times the core's T1. An INVITE transaction is kept whole for this long after its end. */
  static final Duration TIMEOUT = Duration.ofSeconds(32);

  private static final int T2_OVER_T1 = 8;

  private final TransactionTimer timer;

  RetransmissionTimer(TransactionShard shard) {
    timer = new TransactionTimer(shard);
  }

  void start(Duration t1, Runnable send) {
    schedule(t1, Duration.ofNanos(T2_OVER_T1 * t1.toNanos()), send);
  }

  void stop() {
    timer.clear();
  }

  private void schedule(Duration interval, Duration t2, Runnable send) {
    timer.set(
        interval,
        () -> {
          schedule(Collections.min(List.of(interval.multipliedBy(2), t2)), t2, send);
          send.run();
        });
  }
}
