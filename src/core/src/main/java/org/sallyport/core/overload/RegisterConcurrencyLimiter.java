package org.sallyport.core.overload;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntSupplier;
import java.util.random.RandomGenerator;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Refusal;

/**
 * Lets so many REGISTERs into the core at a time. That bounds every queue behind it, whatever the
 * machine's speed, and keeps the core busy. A few more may wait, to even out bursts.
 */
public final class RegisterConcurrencyLimiter {
  private static final int MAX_WAITING = 256;

  private final IntSupplier limit;
  private final InstantSource clock;
  private final RetryAfterSpread spread;
  private final Deque<Waiter> known = new ArrayDeque<>();
  private final Deque<Waiter> unauthenticated = new ArrayDeque<>();
  private int taken;

  /** Whose REGISTER it is. The first goes first. */
  public enum Priority {
    /** A registered phone's, or the answer to a challenge, for which most work is done already. */
    KNOWN(Duration.ofSeconds(8)),
    /** It waits less than the 2 s after which a phone retransmits (TS 24.229 7.7). */
    UNAUTHENTICATED(Duration.ofMillis(1500));

    private final Duration maxWait;

    Priority(Duration maxWait) {
      this.maxWait = maxWait;
    }
  }

  private record Waiter(Instant until, CompletableFuture<Void> permit) {}

  public RegisterConcurrencyLimiter(
      IntSupplier limit, InstantSource clock, RandomGenerator random) {
    this.limit = limit;
    this.clock = clock;
    spread = new RetryAfterSpread(clock, random);
  }

  /**
   * Completes with a permit, which must be {@link #leave left}, or fails with a {@link Refusal}.
   */
  public synchronized CompletableFuture<Void> take(Priority priority) {
    Deque<Waiter> queue = priority == Priority.KNOWN ? known : unauthenticated;
    if (known.isEmpty() && queue.isEmpty() && hasRoom(priority)) {
      permit();
      return CompletableFuture.completedFuture(null);
    }
    if (queue.size() >= MAX_WAITING) {
      return CompletableFuture.failedFuture(refuse());
    }
    Waiter waiter = new Waiter(clock.instant().plus(priority.maxWait), new CompletableFuture<>());
    queue.add(waiter);
    return waiter.permit();
  }

  public void leave() {
    synchronized (this) {
      taken--;
    }
    sweep();
  }

  /**
   * For the holder of a permit that waits for a phone, and not for the core. Another may go in
   * meanwhile.
   */
  public <T> CompletableFuture<T> notCounting(CompletableFuture<T> wait) {
    leave();
    return wait.whenComplete((result, failure) -> comeBack());
  }

  private synchronized void comeBack() {
    taken++;
  }

  /** Admits those that there is room for, and refuses those that have waited too long. */
  public void sweep() {
    for (Optional<Runnable> news = next(); news.isPresent(); news = next()) {
      news.get().run();
    }
  }

  /** What to tell a waiter, outside the lock. */
  private synchronized Optional<Runnable> next() {
    for (Priority priority : Priority.values()) {
      Deque<Waiter> queue = priority == Priority.KNOWN ? known : unauthenticated;
      Waiter first = queue.peek();
      if (first != null && !first.until().isAfter(clock.instant())) {
        Refusal refusal = refuse();
        queue.remove();
        return Optional.of(() -> first.permit().completeExceptionally(refusal));
      }
      if (first != null && hasRoom(priority)) {
        queue.remove();
        permit();
        return Optional.of(() -> first.permit().complete(null));
      }
    }
    return Optional.empty();
  }

  /**
   * A quarter is kept from unauthenticated senders, who would hold every permit while the HSS is
   * silent.
   */
  private boolean hasRoom(Priority priority) {
    int all = limit.getAsInt();
    return taken < (priority == Priority.KNOWN ? all : all - all / 4);
  }

  private void permit() {
    taken++;
    spread.admitted();
  }

  /** The answer to one that gets no permit. */
  public synchronized Refusal refuse() {
    return new Refusal(
        AccessReason.REGISTRATION_STORM,
        "More phones are registering than the core can take. The phone will try again.",
        Map.of("Retry-After", Integer.toString(spread.refused())));
  }
}
