package org.sallyport.core.access;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.sallyport.core.concurrent.PerUserExecutor;
import org.sallyport.core.concurrent.Sync;
import org.sallyport.core.identity.Impi;

/** Runs the P-CSCF's writes to its store: one at a time for each user, and off the SIP threads. */
public final class StoreWriter {
  private final PerUserExecutor<Impi> executor;

  public StoreWriter(PerUserExecutor<Impi> executor) {
    this.executor = executor;
  }

  /** On these threads, which the caller stops. */
  public StoreWriter(Executor threads) {
    this(new PerUserExecutor<>(threads, PerUserExecutor.Limits.NONE));
  }

  /** Starts it once the user's earlier writes have ended. The result fails with its refusal. */
  public CompletableFuture<Void> submit(Impi impi, PerUserExecutor.Task<Void> write) {
    return executor.submit(impi, write);
  }

  /** The same for a write that reports its own failure. */
  @SuppressWarnings("FutureReturnValueIgnored")
  public void later(Impi impi, Supplier<CompletableFuture<Void>> write) {
    submit(impi, write::get);
  }

  /** Makes a change to a store, and waits for the disk. A failure of either fails the result. */
  public static CompletableFuture<Void> durably(Runnable change, Sync sync) {
    try {
      change.run();
      return sync.start();
    } catch (RuntimeException e) {
      return CompletableFuture.failedFuture(e);
    }
  }
}
