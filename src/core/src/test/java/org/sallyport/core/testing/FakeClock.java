package org.sallyport.core.testing;

import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Set;
import org.sallyport.core.time.Scheduler;
import org.sallyport.core.time.TimeSource;

/**
 * The system's clock, and a lead on it that a test can add to. It keeps running in between, since
 * messages pass real sockets and a lost one must still be retransmitted.
 */
public final class FakeClock implements TimeSource {
  private final Set<Pending> pending = new HashSet<>();
  private volatile long leadNanos;

  @Override
  public Instant instant() {
    return Instant.now().plusNanos(leadNanos);
  }

  @Override
  public long nanoTime() {
    return System.nanoTime() + leadNanos;
  }

  @Override
  public Scheduler newScheduler(String threadName) {
    Scheduler thread = TimeSource.SYSTEM.newScheduler(threadName);
    return new Scheduler() {
      @Override
      public void execute(Runnable work) {
        thread.execute(work);
      }

      @Override
      public Timer after(Duration delay, Runnable work) {
        return schedule(thread, delay, work);
      }

      @Override
      public void close() {
        thread.close();
      }
    };
  }

  /** The timers that this makes due fire at once, those of each scheduler in their order. */
  public synchronized void advance(Duration time) {
    leadNanos += time.toNanos();
    long now = nanoTime();
    pending.forEach(timer -> timer.armed.cancel());
    pending.stream()
        .sorted(Comparator.comparingLong(timer -> timer.dueNanos - now))
        .forEach(Pending::arm);
  }

  private synchronized Pending schedule(Scheduler thread, Duration delay, Runnable work) {
    Pending timer = new Pending(thread, nanoTime() + delay.toNanos(), work);
    pending.add(timer);
    timer.arm();
    return timer;
  }

  /** True for the first caller alone. */
  private synchronized boolean take(Pending timer) {
    timer.armed.cancel();
    return pending.remove(timer);
  }

  private final class Pending implements Scheduler.Timer {
    private final Scheduler thread;
    private final long dueNanos;
    private final Runnable work;
    private Scheduler.Timer armed;

    Pending(Scheduler thread, long dueNanos, Runnable work) {
      this.thread = thread;
      this.dueNanos = dueNanos;
      this.work = work;
    }

    @Override
    public void cancel() {
      take(this);
    }

    private void arm() {
      armed =
          thread.after(
              Duration.ofNanos(dueNanos - nanoTime()),
              () -> {
                if (take(this)) {
                  work.run();
                }
              });
    }
  }
}
