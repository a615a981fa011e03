package org.sallyport.sipapp.scscf.registrar;

import java.util.concurrent.CompletableFuture;
import org.sallyport.core.concurrent.PerUserExecutor;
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
  private static final int TRIES = 4;

  private final PerUserExecutor<Impi> users =
      new PerUserExecutor<>("scscf-registrar", PerUserExecutor.Limits.NONE);
  private final Registrations registrations;

  public RegistrarExecutor(Registrations registrations) {
    this.registrations = registrations;
  }

  /** Work that may block on the database. */
  @FunctionalInterface
  interface Work<T, R> {
    CompletableFuture<R> with(T value) throws Refusal;
  }

  <R> CompletableFuture<R> submit(Impi impi, Work<Impi, R> change) {
    return users.submit(impi, () -> run(impi, change));
  }

  /** Spares a worker's wake-up, for a change that blocks only in what it gives to {@link #then}. */
  <R> CompletableFuture<R> submitHere(Impi impi, Work<Impi, R> change) {
    return users.submitHere(impi, () -> run(impi, change));
  }

  /** Goes on, on a worker, after a wait inside a change. */
  <T, R> CompletableFuture<R> then(CompletableFuture<T> awaited, Work<T, R> rest) {
    return awaited.thenComposeAsync(value -> start(rest, value), users.workers());
  }

  boolean isBusy(Impi impi) {
    return users.isBusy(impi);
  }

  private <R> CompletableFuture<R> run(Impi impi, Work<Impi, R> change) {
    return attempt(impi, change, TRIES).whenComplete((result, failure) -> registrations.end(impi));
  }

  private <R> CompletableFuture<R> attempt(Impi impi, Work<Impi, R> change, int tries) {
    registrations.begin(impi);
    return CompletableFuture.completedFuture(impi)
        .thenCompose(user -> start(change, user))
        .exceptionallyCompose(
            failure -> {
              if (!(failure.getCause() instanceof ConcurrentUpdateException)) {
                return CompletableFuture.failedFuture(failure);
              }
              return tries > 1
                  ? attempt(impi, change, tries - 1)
                  : CompletableFuture.failedFuture(
                      Refusal.forNow(
                          CoreReason.STORE_FAILED,
                          "Another S-CSCF keeps changing the registration."));
            });
  }

  private static <T, R> CompletableFuture<R> start(Work<T, R> work, T value) {
    try {
      return work.with(value);
    } catch (Refusal refusal) {
      return CompletableFuture.failedFuture(refusal);
    }
  }

  @Override
  public void close() {
    users.close();
  }
}
