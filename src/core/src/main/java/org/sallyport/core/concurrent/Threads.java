package org.sallyport.core.concurrent;

import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;

/** Starts and stops our own threads. */
public final class Threads {
  static final Duration STOP_LIMIT = Duration.ofSeconds(10);

  private Threads() {}

  /** They take the caller's group and class loader, not those of whoever first gives them work. */
  public static ThreadFactory named(String name) {
    ThreadGroup group = Thread.currentThread().getThreadGroup();
    ClassLoader loader = Thread.currentThread().getContextClassLoader();
    return work -> {
      Thread thread = new Thread(group, work, name);
      thread.setDaemon(true);
      thread.setContextClassLoader(loader);
      return thread;
    };
  }

  /** Lets running work finish. An interrupt would close the database's file under it. */
  public static void stop(ExecutorService threads) {
    threads.shutdown();
    try {
      threads.awaitTermination(STOP_LIMIT.toSeconds(), TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
