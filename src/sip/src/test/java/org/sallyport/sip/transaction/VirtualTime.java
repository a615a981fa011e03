package org.sallyport.sip.transaction;

import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.sallyport.core.time.Scheduler;
import org.sallyport.core.time.TimeSource;

/** A clock and one scheduler that run on the test's thread, and never wait. */
final class VirtualTime implements TimeSource, Scheduler {
  private record Event(long at, long serial, Runnable work) {}

  private final NavigableSet<Event> events =
      new TreeSet<>(Comparator.comparingLong(Event::at).thenComparingLong(Event::serial));
  private long now;
  private long serial;

  void pass(Duration time) {
    long end = now + time.toNanos();
    while (!events.isEmpty() && events.first().at() <= end) {
      Event next = events.pollFirst();
      now = next.at();
      next.work().run();
    }
    now = end;
  }

  int timers() {
    return events.size();
  }

  @Override
  public Instant instant() {
    return Instant.EPOCH.plusNanos(now);
  }

  @Override
  public long nanoTime() {
    return now;
  }

  @Override
  public Scheduler newScheduler(String threadName) {
    return this;
  }

  @Override
  public void execute(Runnable work) {
    after(Duration.ZERO, work);
  }

  @Override
  public Timer after(Duration delay, Runnable work) {
    Event event = new Event(now + delay.toNanos(), serial++, work);
    events.add(event);
    return () -> events.remove(event);
  }

  @Override
  public void close() {}
}
