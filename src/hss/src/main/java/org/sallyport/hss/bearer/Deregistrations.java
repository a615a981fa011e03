package org.sallyport.hss.bearer;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.identity.Imsi;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.Rtr;
import org.sallyport.diameter.DiameterException;
import org.sallyport.diameter.DiameterIdentity;
import org.sallyport.hss.store.Assignment;
import org.sallyport.hss.store.RegistrationColumns;
import org.sallyport.hss.store.Rows;
import org.sallyport.hss.store.SubscriberRow;
import org.sallyport.hss.store.SubscriberStore;
import org.sallyport.state.store.Unavailable;

/**
 * Tells S-CSCFs of lost bearers by RTR (TR 33.978 6.2.1). The debt is kept in the subscriber's row,
 * so an RTR is repeated, across restarts too, until it is answered or a new registration voids it.
 */
public final class Deregistrations implements AutoCloseable {
  /** Sends one RTR. The future fails if no answer comes. */
  public interface Sender {
    CompletableFuture<CxResult> send(DiameterIdentity scscf, Rtr request);
  }

  /**
   * @param patience how long a START waits for the RTA
   * @param retry the pause before unanswered RTRs are sent again
   */
  public record Timing(Duration patience, Duration retry) {
    /** Within the three seconds after which gateways commonly repeat a request. */
    public static final Timing DEFAULT = new Timing(Duration.ofSeconds(2), Duration.ofSeconds(2));
  }

  private static final Logger LOG = System.getLogger(Deregistrations.class.getName());
  private static final int WINDOW = 128;
  private static final int STOP_SECONDS = 5;
  private static final Set<CxResult> NOTHING_LEFT =
      Set.of(CxResult.SUCCESS, CxResult.USER_UNKNOWN, CxResult.IDENTITY_NOT_REGISTERED);

  private final SubscriberStore store;
  private final Sender sender;
  private final Duration patience;
  private final ScheduledThreadPoolExecutor thread =
      new ScheduledThreadPoolExecutor(
          1, work -> new Thread(work, "hss-rtr"), new ThreadPoolExecutor.DiscardPolicy());
  private final Map<Imsi, CompletableFuture<Void>> inFlight = new ConcurrentHashMap<>();
  private final AtomicBoolean sweeping = new AtomicBoolean();

  @SuppressWarnings("FutureReturnValueIgnored") // The timer ends with the thread.
  public Deregistrations(SubscriberStore store, Sender sender, Timing timing) {
    this.store = store;
    this.sender = sender;
    this.patience = timing.patience();
    thread.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
    long pause = timing.retry().toMillis();
    thread.scheduleWithFixedDelay(this::sweep, pause, pause, TimeUnit.MILLISECONDS);
  }

  /** Completes when each has been tried, or the patience is over. It never fails. */
  @SuppressWarnings("FutureReturnValueIgnored") // Either path completes the result.
  CompletableFuture<Void> start(List<Imsi> owing) {
    CompletableFuture<Void> done = new CompletableFuture<>();
    if (!owing.isEmpty()) {
      thread.schedule(() -> done.complete(null), patience.toMillis(), TimeUnit.MILLISECONDS);
    }
    attemptAll(owing).thenRun(() -> done.complete(null));
    return done;
  }

  /** Tries all that are owed, a window at a time so as not to flood the S-CSCF. */
  @SuppressWarnings("FutureReturnValueIgnored") // A failure is logged.
  void sweep() {
    if (!sweeping.getAndSet(true)) {
      sweepAfter(Optional.empty())
          .exceptionally(Deregistrations::failed)
          .thenRun(() -> sweeping.set(false));
    }
  }

  /** Work in hand is not interrupted, since that would close a database file under it. */
  @Override
  public void close() {
    thread.shutdown();
    try {
      thread.awaitTermination(STOP_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private CompletableFuture<Void> sweepAfter(Optional<Imsi> last) {
    return CompletableFuture.supplyAsync(
            () -> store.read(rows -> rows.bearers().owingRtr(last, WINDOW)), thread)
        .thenCompose(
            owing ->
                owing.size() < WINDOW
                    ? attemptAll(owing)
                    : attemptAll(owing)
                        .thenCompose(tried -> sweepAfter(Optional.of(owing.get(WINDOW - 1)))));
  }

  private CompletableFuture<Void> attemptAll(List<Imsi> owing) {
    return CompletableFuture.allOf(
        owing.stream().map(this::attempt).toArray(CompletableFuture<?>[]::new));
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A failure is logged.
  private CompletableFuture<Void> attempt(Imsi imsi) {
    CompletableFuture<Void> tried = new CompletableFuture<>();
    CompletableFuture<Void> earlier = inFlight.putIfAbsent(imsi, tried);
    if (earlier != null) {
      return earlier;
    }
    CompletableFuture.completedFuture(imsi)
        .thenComposeAsync(this::send, thread)
        .exceptionally(Deregistrations::failed)
        .thenRun(
            () -> {
              inFlight.remove(imsi);
              tried.complete(null);
            });
    return tried;
  }

  private CompletableFuture<Void> send(Imsi imsi) {
    Optional<RegistrationColumns> owing = store.read(rows -> owing(rows, imsi));
    Optional<Assignment> server = owing.flatMap(RegistrationColumns::assignment);
    if (server.isEmpty()) {
      return CompletableFuture.allOf();
    }
    long revision = owing.orElseThrow().revision();
    return sender
        .send(server.get().node(), Rtr.bearerLost(imsi.impi(store.domain())))
        .thenAcceptAsync(result -> settle(imsi, revision, result), thread);
  }

  private void settle(Imsi imsi, long revision, CxResult result) {
    boolean nothingLeft = NOTHING_LEFT.contains(result);
    if (!nothingLeft && !result.equals(Rtr.STILL_REGISTERED)) {
      LOG.log(Level.DEBUG, () -> "The RTR for " + imsi + " got " + result + "; it is repeated.");
      return;
    }
    // It need not be on disk: after a crash the RTR is merely sent again.
    store.commit(
        rows -> {
          Optional<RegistrationColumns> current =
              owing(rows, imsi).filter(r -> r.revision() == revision);
          current.ifPresent(RegistrationColumns::settleRtr);
          current
              .filter(registration -> nothingLeft)
              .ifPresent(r -> r.deregister(RegistrationColumns.Identity.DERIVED, false));
          return true;
        });
  }

  private static Optional<RegistrationColumns> owing(Rows rows, Imsi imsi) {
    return rows.byImsi(imsi)
        .map(SubscriberRow::registration)
        .filter(RegistrationColumns::isRtrOwed);
  }

  private static @Nullable Void failed(Throwable failure) {
    Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
    Level level =
        cause instanceof DiameterException || cause instanceof Unavailable
            ? Level.DEBUG
            : Level.WARNING;
    LOG.log(level, "An RTR for a lost bearer failed; it is repeated.", failure);
    return null;
  }
}
