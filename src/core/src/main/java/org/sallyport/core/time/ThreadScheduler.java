package org.sallyport.core.time;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.sallyport.core.concurrent.Threads;

/** A scheduler on the system's clock. */
final class ThreadScheduler implements Scheduler {
  private static final Logger LOG = System.getLogger(ThreadScheduler.class.getName());

  /** A timer that is due waits for no more tasks than these. */
  private static final int BATCH = 32;

  private final ScheduledThreadPoolExecutor thread;

  /** Work that is due at once. The executor would sort each piece in among its timers. */
  private final Queue<Runnable> ready = new ConcurrentLinkedQueue<>();

  private final AtomicInteger unfinished = new AtomicInteger();

  ThreadScheduler(String name) {
    thread =
        new ScheduledThreadPoolExecutor(
            1, Threads.named(name), new ThreadPoolExecutor.DiscardPolicy());
    thread.setRemoveOnCancelPolicy(true);
    thread.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
  }

  @Override
  public void execute(Runnable work) {
    if (!thread.isShutdown()) {
      ready.add(work);
      if (unfinished.getAndIncrement() == 0) {
        thread.execute(this::runReady);
      }
    }
  }

  private void runReady() {
    if (run(BATCH)) {
      thread.execute(this::runReady);
      if (thread.isShutdown()) {
        run(Integer.MAX_VALUE); // The executor may have dropped the next batch.
      }
    }
  }

  /** Whether work is left, which nobody else will start. */
  private boolean run(int most) {
    boolean isLeft = unfinished.get() > 0;
    for (int done = 0; isLeft && done < most; done++) {
      try {
        ready.remove().run();
      } catch (RuntimeException | Error e) {
        // Without its text, which may quote a message.
        String name = Thread.currentThread().getName();
        LOG.log(Level.ERROR, "A task of " + name + " failed with " + e.getClass().getName() + ".");
      }
      isLeft = unfinished.decrementAndGet() > 0;
    }
    return isLeft;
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
