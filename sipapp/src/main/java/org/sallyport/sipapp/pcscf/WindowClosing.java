package org.sallyport.sipapp.pcscf;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.sallyport.core.sa.SaSetEntry;
import org.sallyport.core.sa.SaSetState;
import org.sallyport.core.time.Scheduler;

/**
 * Ends the time in which a packet from just before a takeover could be accepted again. The answer
 * to an OPTIONS is newer than any such packet, so the windows close behind it. The phone is then
 * asked to authenticate again (TS 24.229 5.4.1.6). One that is silent is not, since the request
 * shortens its registration.
 */
final class WindowClosing implements AutoCloseable {
  /** Until then, the cluster is still getting over the loss of its node. */
  static final Duration DELAY = Duration.ofSeconds(10);

  static final Duration RETRY = Duration.ofMinutes(5);

  /** Half of what the P-CSCF may have, so that registrations can still probe. */
  static final int MAX_PROBES = 1000;

  private static final int STEPS_PER_SECOND = 10;

  private final Phones phones;
  private final Scheduler scheduler;
  private final int rate;
  private final Queue<SaSetEntry> due;
  private final AtomicInteger open;
  private int credit;
  private int probing;

  /** What it does to one phone. */
  interface Phones {
    CompletableFuture<Boolean> answers(SaSetEntry set);

    /** False if a packet came meanwhile. */
    boolean closeWindows(SaSetEntry set);

    void askToAuthenticate(SaSetEntry set);
  }

  /**
   * @param rate phones a second
   */
  WindowClosing(List<SaSetEntry> takenOver, int rate, Phones phones, Scheduler scheduler) {
    this.phones = phones;
    this.scheduler = scheduler;
    this.rate = rate;
    due = new ArrayDeque<>(takenOver);
    open = new AtomicInteger(due.size());
    scheduler.after(
        DELAY,
        () -> scheduler.every(Duration.ofSeconds(1).dividedBy(STEPS_PER_SECOND), this::step));
  }

  int open() {
    return open.get();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A failure counts as silence.
  private void step() {
    credit = credit % STEPS_PER_SECOND + rate;
    while (credit >= STEPS_PER_SECOND && probing < MAX_PROBES && !due.isEmpty()) {
      SaSetEntry set = due.remove();
      if (set.carriesService()) {
        credit -= STEPS_PER_SECOND;
        probing++;
        phones
            .answers(set)
            .whenCompleteAsync(
                (answered, failure) -> probed(set, Boolean.TRUE.equals(answered)), scheduler);
      } else {
        open.decrementAndGet();
      }
    }
  }

  private void probed(SaSetEntry set, boolean answered) {
    probing--;
    if (!answered) {
      scheduler.after(RETRY, () -> due.add(set));
    } else if (phones.closeWindows(set)) {
      open.decrementAndGet();
      if (set.state() == SaSetState.CURRENT) {
        phones.askToAuthenticate(set);
      }
    } else {
      due.add(set);
    }
  }

  @Override
  public void close() {
    scheduler.close();
  }
}
