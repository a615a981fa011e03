package org.sallyport.sipapp.common;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.time.Scheduler;
import org.sallyport.core.time.TimeSource;
import org.sallyport.cx.Cx;
import org.sallyport.cx.Lir;
import org.sallyport.diameter.DiameterException;

/**
 * Notices an HSS that is connected but does not answer. Diameter's watchdog takes 20 seconds over a
 * stopped process, and never notices one that answers only the watchdog.
 */
public final class HssMonitor implements AutoCloseable {
  private static final Logger LOG = System.getLogger(HssMonitor.class.getName());

  /** A little less than a first REGISTER waits for its turn. */
  private static final Duration HOLDS_UP_QUEUE = Duration.ofMillis(1250);

  private static final Duration PROBE_AFTER = Duration.ofSeconds(2);
  private static final Duration HUNG_AFTER = Duration.ofSeconds(5);

  private final TimeSource time;
  private final Scheduler scheduler;
  private final AtomicBoolean probing = new AtomicBoolean();
  private int outstanding;

  /** Present while a request, outstanding or timed out, has been followed by no answer at all. */
  private OptionalLong silentSince = OptionalLong.empty();

  private boolean warned;

  public HssMonitor(TimeSource time) {
    this.time = time;
    scheduler = time.newScheduler("hss-monitor");
  }

  /**
   * While the HSS is silent, asks it about an identity that nobody has. A load balancer sends no
   * phones to a node that is down, so nothing else would show that the HSS is back.
   */
  public void probeThrough(Cx cx, String domain) {
    Lir probe = new Lir(new Impu("sip:sallyport-probe@" + domain));
    scheduler.every(Duration.ofMillis(500), () -> check(cx, probe));
  }

  /** Returns a future with the same outcome. */
  <T> CompletableFuture<T> watch(CompletableFuture<T> answer) {
    sent();
    return answer.whenComplete((result, failure) -> ended(failure == null || isAnswer(failure)));
  }

  public boolean isHung() {
    return isSilentFor(HUNG_AFTER);
  }

  /** Names the HSS in place of a storm, if it is what the admitted REGISTERs are waiting for. */
  public Refusal rootCause(Refusal refusal) {
    return refusal.reason() == AccessReason.REGISTRATION_STORM && isSilentFor(HOLDS_UP_QUEUE)
        ? new Refusal(
            CoreReason.HSS_UNREACHABLE,
            "The HSS is connected but does not answer, so REGISTERs are queueing.",
            refusal.headers())
        : refusal;
  }

  private synchronized void sent() {
    outstanding++;
    if (silentSince.isEmpty()) {
      silentSince = OptionalLong.of(time.nanoTime());
    }
  }

  private synchronized void ended(boolean answered) {
    outstanding--;
    if (answered) {
      silentSince = outstanding == 0 ? OptionalLong.empty() : OptionalLong.of(time.nanoTime());
    }
  }

  private synchronized boolean isSilentFor(Duration limit) {
    return silentSince.isPresent() && time.nanoTime() - silentSince.getAsLong() >= limit.toNanos();
  }

  private synchronized void forgetSilence() {
    silentSince = OptionalLong.empty();
  }

  private static boolean isAnswer(Throwable failure) {
    Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
    return cause instanceof DiameterException unusable
        && unusable.kind() == DiameterException.Kind.MALFORMED_ANSWER;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Any answer will do, and watch notes it.
  private void check(Cx cx, Lir probe) {
    if (!cx.isConnected()) {
      // The connection reports its own loss and return.
      forgetSilence();
      warned = false;
      return;
    }
    if (isSilentFor(PROBE_AFTER) && probing.compareAndSet(false, true)) {
      watch(cx.locationInfo(probe)).whenComplete((answer, failure) -> probing.set(false));
    }
    if (warned != isHung()) {
      warned = !warned;
      LOG.log(
          warned ? Level.WARNING : Level.INFO,
          warned ? "The HSS is connected but does not answer." : "The HSS answers again.");
    }
  }

  @Override
  public void close() {
    scheduler.close();
  }
}
