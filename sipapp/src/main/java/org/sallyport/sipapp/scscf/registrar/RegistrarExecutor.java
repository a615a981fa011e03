package org.sallyport.sipapp.scscf.registrar;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.sallyport.core.concurrent.Threads;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.registrar.ConcurrentUpdateException;
import org.sallyport.core.registrar.Registrations;

/**
 * Runs the changes to one user in order, each to its end. A change may wait for the HSS without
 * holding a thread, and no later one overtakes it there. One that another S-CSCF overtakes runs
 * again, so it must not act outside before it has stored.
 */
public final class RegistrarExecutor implements AutoCloseable {
  private static final int WORKERS = 32;
  private static final int TRIES = 4;

  private final ExecutorService workers =
      Executors.newFixedThreadPool(WORKERS, work -> new Thread(work, "scscf-registrar"));
  private final Map<Impi, CompletableFuture<?>> latest = new ConcurrentHashMap<>();
  private final Registrations registrations;

  public RegistrarExecutor(Registrations registrations) {
    this.registrations = registrations;
  }

  /** Work that may block on the database. */
  @FunctionalInterface
  interface Work<T, R> {
    CompletableFuture<R> with(T value) throws Refusal;
  }

  <R> CompletableFuture<R> take(Impi impi, Work<Impi, R> change) {
    return take(impi, change, workers);
  }

  /** Spares a worker's wake-up, for a change that blocks only in what it gives to {@link #then}. */
  <R> CompletableFuture<R> takeHere(Impi impi, Work<Impi, R> change) {
    return take(impi, change, Runnable::run);
  }

  private <R> CompletableFuture<R> take(Impi impi, Work<Impi, R> change, Executor thread) {
    CompletableFuture<Impi> over = new CompletableFuture<>();
    CompletableFuture<?> before = latest.put(impi, over);
    CompletableFuture<Impi> turn =
        before == null ? CompletableFuture.completedFuture(impi) : before.thenApply(done -> impi);
    return attempt(turn, change, thread, TRIES)
        .whenComplete(
            (result, failure) -> {
              registrations.end(impi);
              latest.remove(impi, over);
              over.complete(impi);
            });
  }

  private <R> CompletableFuture<R> attempt(
      CompletableFuture<Impi> turn, Work<Impi, R> change, Executor thread, int tries) {
    return RegistrarExecutor.<Impi, R>then(
            turn,
            impi -> {
              registrations.begin(impi);
              return change.with(impi);
            },
            thread)
        .exceptionallyCompose(
            failure -> {
              if (!(failure.getCause() instanceof ConcurrentUpdateException)) {
                return CompletableFuture.failedFuture(failure);
              }
              return tries > 1
                  ? attempt(turn, change, thread, tries - 1)
                  : CompletableFuture.failedFuture(
                      Refusal.forNow(
                          CoreReason.STORE_FAILED,
                          "Another S-CSCF keeps changing the registration."));
            });
  }

  /** Goes on, on a worker, after a wait inside a turn. */
  <T, R> CompletableFuture<R> then(CompletableFuture<T> awaited, Work<T, R> rest) {
    return then(awaited, rest, workers);
  }

  private static <T, R> CompletableFuture<R> then(
      CompletableFuture<T> awaited, Work<T, R> rest, Executor thread) {
    return awaited.thenComposeAsync(
        value -> {
          try {
            return rest.with(value);
          } catch (Refusal refusal) {
            return CompletableFuture.failedFuture(refusal);
          }
        },
        thread);
  }

  boolean isBusy(Impi impi) {
    return latest.containsKey(impi);
  }

  @Override
  public void close() {
    Threads.stop(workers);
  }
}
