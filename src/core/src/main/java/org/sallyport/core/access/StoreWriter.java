package org.sallyport.core.access;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.sallyport.core.concurrent.PerUserExecutor;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.reason.Refusal;

/** Runs the P-CSCF's writes to its store: one at a time for each user, and off the SIP threads. */
public final class StoreWriter {
  private final PerUserExecutor<Impi> executor;

  /** Work that waits for the store. */
  @FunctionalInterface
  public interface Write {
    void run() throws Refusal;
  }

  public StoreWriter(PerUserExecutor<Impi> executor) {
    this.executor = executor;
  }

  /** On these threads, which the caller stops. */
  public StoreWriter(Executor threads) {
    this(new PerUserExecutor<>(threads, PerUserExecutor.Limits.NONE));
  }

  /** Runs it once the user's earlier writes have ended. The result fails with its refusal. */
  public CompletableFuture<Impi> submit(Impi impi, Write write) {
    return executor.submit(
        impi,
        () -> {
          write.run();
          return CompletableFuture.completedFuture(impi);
        });
  }

  /** The same for a write that reports its own failure. */
  @SuppressWarnings("FutureReturnValueIgnored")
  public void later(Impi impi, Runnable write) {
    submit(impi, write::run);
  }
}
