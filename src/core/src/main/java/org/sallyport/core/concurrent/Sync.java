package org.sallyport.core.concurrent;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** Makes committed work durable. Use it after the transaction, not inside. */
@FunctionalInterface
public interface Sync {
  /** For a store whose commits are on disk already. */
  Sync NOT_NEEDED = () -> CompletableFuture.completedFuture(null);

  /**
   * Completes once all that was committed before the call is on disk. What follows it may run on
   * the thread that syncs, and so must not wait for the store.
   */
  CompletableFuture<Void> start();

  /** The same for a caller that may wait. It throws the failure itself. */
  default void await() {
    try {
      start().join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }
}
