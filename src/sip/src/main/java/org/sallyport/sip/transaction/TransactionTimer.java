package org.sallyport.sip.transaction;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.time.Scheduler;

/** One timer that can be set again. */
final class TransactionTimer {
  private final TransactionShard shard;
  private Scheduler.@Nullable Timer pending;

  TransactionTimer(TransactionShard shard) {
    this.shard = shard;
  }

  void set(Duration delay, Runnable work) {
    clear();
    pending = shard.after(delay, work);
  }

  void clear() {
    if (pending != null) {
      pending.cancel();
      pending = null;
    }
  }
}
