package org.sallyport.diameter;

import java.time.Duration;
import java.time.Instant;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.sallyport.core.time.Scheduler;
import org.sallyport.core.time.TimeSource;

/** A clock that stands until the test moves it. What is due then runs on the test's thread. */
final class ManualTime implements TimeSource, Scheduler {
  private record Due(long atNanos, Runnable work) {}

  private final Set<Due> timers = ConcurrentHashMap.newKeySet();
  private volatile long nanos;

  void advance(Duration by) {
    nanos += by.toNanos();
    timers.stream().filter(due -> due.atNanos() <= nanos).toList().stream()
        .filter(timers::remove)
        .forEach(due -> due.work().run());
  }

  int timers() {
    return timers.size();
  }

  @Override
  public Instant instant() {
    return Instant.ofEpochSecond(1_000_000, nanos);
  }

  @Override
  public long nanoTime() {
    return nanos;
  }

  @Override
  public Scheduler newScheduler(String threadName) {
    return this;
  }

  @Override
  public Timer after(Duration delay, Runnable work) {
    Due due = new Due(nanos + delay.toNanos(), work);
    timers.add(due);
    return () -> timers.remove(due);
  }

  @Override
  public void execute(Runnable work) {
    work.run();
  }

  @Override
  public void close() {
    timers.clear();
  }
}
