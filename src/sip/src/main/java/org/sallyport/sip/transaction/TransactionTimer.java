package org.sallyport.sip.transaction;

import java.time.Duration;
import java.util.concurrent.ScheduledFuture;
import org.jspecify.annotations.Nullable;

/** One timer that can be set again. */
final class TransactionTimer {
  private final TransactionShard shard;
  private @Nullable ScheduledFuture<?> pending;

  TransactionTimer(TransactionShard shard) {
    this.shard = shard;
  }

  void set(Duration delay, Runnable work) {
    clear();
    pending = shard.after(delay, work);
  }

  void clear() {
    if (pending != null) {
      pending.cancel(false);
      pending = null;
    }
  }
}
