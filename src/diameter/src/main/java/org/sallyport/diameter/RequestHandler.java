package org.sallyport.diameter;

import java.util.concurrent.CompletableFuture;

/** Answers the requests of a peer. */
@FunctionalInterface
public interface RequestHandler<C extends Command> {
  /**
   * Runs on the one thread that reads from the peer, so it must not block. If it throws or its
   * future fails, a {@link BadMessageException} is answered with its result, a {@link
   * java.util.concurrent.RejectedExecutionException} with DIAMETER_TOO_BUSY, and anything else with
   * DIAMETER_UNABLE_TO_COMPLY.
   */
  CompletableFuture<Answer> handle(C command, Avps request);
}
