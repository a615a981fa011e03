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
import org.sallyport.hss.store.RegistrationColumns;
import org.sallyport.hss.store.ScscfAssignment;
import org.sallyport.hss.store.SubscriberQueries;
import org.sallyport.hss.store.SubscriberRow;
import org.sallyport.hss.store.SubscriberStore;
import org.sallyport.state.store.Unavailable;

/**
 * Tells S-CSCFs of lost bearers by RTR (TR 33.978 6.2.1). A pending RTR is noted in the
 * subscriber's row, so an RTR is repeated, across restarts too, until it is answered or a new
 * registration voids it.
 */
public final class BearerLossRtrSender implements AutoCloseable {
  /** Sends one RTR. The future fails if no answer comes. */
  public interface Sender {
    CompletableFuture<CxResult> send(DiameterIdentity scscf, Rtr request);
  }

  /**
   * @param rtaTimeout how long a START waits for the RTA
   * @param retry the pause before unanswered RTRs are sent again
   */
  public record Timing(Duration rtaTimeout, Duration retry) {
    /** Within the three seconds after which gateways commonly repeat a request. */
    public static final Timing DEFAULT = new Timing(Duration.ofSeconds(2), Duration.ofSeconds(2));
  }

  private static final Logger LOG = System.getLogger(BearerLossRtrSender.class.getName());
  private static final int WINDOW = 128;
  private static final int STOP_SECONDS = 5;
  private static final Set<CxResult> NOTHING_LEFT =
      Set.of(CxResult.SUCCESS, CxResult.USER_UNKNOWN, CxResult.IDENTITY_NOT_REGISTERED);

  private final SubscriberStore store;
  private final Sender sender;
  private final Duration rtaTimeout;
  private final ScheduledThreadPoolExecutor thread =
      new ScheduledThreadPoolExecutor(
          1, work -> new Thread(work, "hss-rtr"), new ThreadPoolExecutor.DiscardPolicy());
  private final Map<Imsi, CompletableFuture<Void>> inFlight = new ConcurrentHashMap<>();
  private final AtomicBoolean sweeping = new AtomicBoolean();

  @SuppressWarnings("FutureReturnValueIgnored") // The timer ends with the thread.
  public BearerLossRtrSender(SubscriberStore store, Sender sender, Timing timing) {
    this.store = store;
    this.sender = sender;
    this.rtaTimeout = timing.rtaTimeout();
    thread.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
    long pause = timing.retry().toMillis();
    thread.scheduleWithFixedDelay(this::sweep, pause, pause, TimeUnit.MILLISECONDS);
  }

  /** Completes when each has been tried, or the wait for the RTA has timed out. It never fails. */
  @SuppressWarnings("FutureReturnValueIgnored") // Either path completes the result.
  CompletableFuture<Void> start(List<Imsi> pending) {
    CompletableFuture<Void> done = new CompletableFuture<>();
    if (!pending.isEmpty()) {
      thread.schedule(() -> done.complete(null), rtaTimeout.toMillis(), TimeUnit.MILLISECONDS);
    }
    attemptAll(pending).thenRun(() -> done.complete(null));
    return done;
  }

  /** Tries all that are pending, a window at a time so as not to flood the S-CSCF. */
  @SuppressWarnings("FutureReturnValueIgnored") // A failure is logged.
  void sweep() {
    if (!sweeping.getAndSet(true)) {
      sweepAfter(Optional.empty())
          .exceptionally(BearerLossRtrSender::failed)
          .thenRun(() -> sweeping.set(false));
    }
  }

  /** Running work is not interrupted, since that would close a database file under it. */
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
            () -> store.read(rows -> rows.bearers().withPendingRtr(last, WINDOW)), thread)
        .thenCompose(
            pending ->
                pending.size() < WINDOW
                    ? attemptAll(pending)
                    : attemptAll(pending)
                        .thenCompose(tried -> sweepAfter(Optional.of(pending.get(WINDOW - 1)))));
  }

  private CompletableFuture<Void> attemptAll(List<Imsi> pending) {
    return CompletableFuture.allOf(
        pending.stream().map(this::attempt).toArray(CompletableFuture<?>[]::new));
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
        .exceptionally(BearerLossRtrSender::failed)
        .thenRun(
            () -> {
              inFlight.remove(imsi);
              tried.complete(null);
            });
    return tried;
  }

  private CompletableFuture<Void> send(Imsi imsi) {
    Optional<RegistrationColumns> pending = store.read(rows -> pending(rows, imsi));
    Optional<ScscfAssignment> server = pending.flatMap(RegistrationColumns::assignment);
    if (server.isEmpty()) {
      return CompletableFuture.allOf();
    }
    long revision = pending.orElseThrow().revision();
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
              pending(rows, imsi).filter(r -> r.revision() == revision);
          current.ifPresent(RegistrationColumns::clearPendingRtr);
          current
              .filter(registration -> nothingLeft)
              .ifPresent(r -> r.deregister(RegistrationColumns.Identity.DERIVED, false));
          return true;
        });
  }

  private static Optional<RegistrationColumns> pending(SubscriberQueries rows, Imsi imsi) {
    return rows.byImsi(imsi)
        .map(SubscriberRow::registration)
        .filter(RegistrationColumns::isRtrPending);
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
