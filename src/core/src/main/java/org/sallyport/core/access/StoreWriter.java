package org.sallyport.core.access;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.stream.Stream;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.reason.Refusal;

/** Runs the P-CSCF's writes to its store: one at a time for each user, and off the SIP threads. */
public final class StoreWriter {
  private static final int LOCKS = 1024;

  private final Executor threads;
  private final List<Object> locks = Stream.generate(Object::new).limit(LOCKS).toList();

  /** Work that waits for the store. */
  @FunctionalInterface
  public interface Write {
    void run() throws Refusal;
  }

  public StoreWriter(Executor threads) {
    this.threads = threads;
  }

  /** Runs work that will call {@link #now} on a thread that may wait. Fails with its refusal. */
  public CompletableFuture<Void> aside(Write work) {
    return CompletableFuture.runAsync(
        () -> {
          try {
            work.run();
          } catch (Refusal refusal) {
            throw new CompletionException(refusal);
          }
        },
        threads);
  }

  /** On the caller's thread, once the user's earlier write has ended. */
  public void now(Impi impi, Write write) throws Refusal {
    synchronized (lock(impi)) {
      write.run();
    }
  }

  /** The same for a write that deals with its own failure. */
  public void attempt(Impi impi, Runnable write) {
    synchronized (lock(impi)) {
      write.run();
    }
  }

  public void later(Impi impi, Runnable write) {
    threads.execute(() -> attempt(impi, write));
  }

  private Object lock(Impi impi) {
    return locks.get(Math.floorMod(impi.hashCode(), LOCKS));
  }
}
