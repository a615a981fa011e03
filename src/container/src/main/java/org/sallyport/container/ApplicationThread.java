package org.sallyport.container;

import java.util.Map;
import java.util.Optional;
import java.util.TimerTask;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;
import org.mobicents.servlet.sip.core.timers.DefaultSipApplicationSessionTimerService;
import org.mobicents.servlet.sip.core.timers.ProxyTimerService;

/**
 * The one thread on which an application gets its messages and the expiry of its sessions. Other
 * threads take its lock to send, since Restcomm's sessions are not safe to share.
 */
final class ApplicationThread extends DefaultSipApplicationSessionTimerService {
  static final int MAX_WAITING = 2000;

  final Lock lock = new ReentrantLock();
  private final Semaphore room = new Semaphore(MAX_WAITING);

  ApplicationThread(String name) {
    super(
        1,
        work -> {
          Thread thread = new Thread(work, "sip-application-" + name);
          thread.setDaemon(true);
          thread.setContextClassLoader(ApplicationThread.class.getClassLoader());
          return thread;
        },
        new DiscardPolicy());
    setRemoveOnCancelPolicy(true);
  }

  /** False if too much is waiting. */
  boolean offer(Runnable work) {
    if (!room.tryAcquire()) {
      return false;
    }
    execute(
        () -> {
          room.release();
          work.run();
        });
    return true;
  }

  @Override
  protected void beforeExecute(Thread thread, Runnable work) {
    lock.lock();
  }

  @Override
  protected void afterExecute(Runnable work, @Nullable Throwable fault) {
    lock.unlock();
  }

  /** Its callers purge after every hundredth cancellation, which the policy makes needless. */
  @Override
  public void purge() {}

  ProxyTimerService proxyTimers() {
    return new ProxyTimerService() {
      private final Map<TimerTask, Future<?>> due = new ConcurrentHashMap<>();

      @Override
      public void schedule(TimerTask task, long delayMs) {
        Runnable work =
            () -> {
              due.remove(task);
              task.run();
            };
        due.put(task, ApplicationThread.this.schedule(work, delayMs, TimeUnit.MILLISECONDS));
      }

      @Override
      public void cancel(TimerTask task) {
        task.cancel();
        Optional.ofNullable(due.remove(task)).ifPresent(timer -> timer.cancel(false));
      }

      @Override
      public void start() {}

      @Override
      public void stop() {}

      @Override
      public boolean isStarted() {
        return true;
      }
    };
  }
}
