package org.sallyport.core.time;

import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.sallyport.core.concurrent.Threads;

/** A scheduler on the system's clock. */
final class ThreadScheduler implements Scheduler {
  private final ScheduledThreadPoolExecutor thread;

  ThreadScheduler(String name) {
    thread =
        new ScheduledThreadPoolExecutor(
            1, Threads.named(name), new ThreadPoolExecutor.DiscardPolicy());
    thread.setRemoveOnCancelPolicy(true);
    thread.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
  }

  @Override
  public void execute(Runnable work) {
    thread.execute(work);
  }

  @Override
  public Timer after(Duration delay, Runnable work) {
    Future<?> pending = thread.schedule(work, delay.toNanos(), TimeUnit.NANOSECONDS);
    return () -> pending.cancel(false);
  }

  @Override
  public void close() {
    Threads.stop(thread);
  }
}
