package org.sallyport.sip.transaction;

import java.util.List;
import java.util.stream.IntStream;
import org.sallyport.core.time.Scheduler;
import org.sallyport.core.time.TimeSource;

/**
 * The threads that the nodes of one process share. A Call-ID has the same thread in each node, so a
 * hop between them wakes no other.
 */
public final class SipThreads implements AutoCloseable {
  static final int THREADS = Math.max(2, Runtime.getRuntime().availableProcessors());

  private final TimeSource time;
  private final List<Scheduler> threads;

  public SipThreads(TimeSource time) {
    this.time = time;
    threads = IntStream.range(0, THREADS).mapToObj(i -> time.newScheduler("sip-" + i)).toList();
  }

  TimeSource time() {
    return time;
  }

  Scheduler threadOf(int shard) {
    return threads.get(shard % THREADS);
  }

  @Override
  public void close() {
    threads.forEach(Scheduler::close);
  }
}
