package org.sallyport.core.time;

import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;

/** Runs work on one thread, now or later. Once it is closed, it drops what it is given. */
public interface Scheduler extends Executor, AutoCloseable {
  Timer after(Duration delay, Runnable work);

  /** With this pause before each run. A fault is logged, and the work goes on. */
  default void every(Duration period, Runnable work) {
    after(
        period,
        () -> {
          try {
            work.run();
          } catch (RuntimeException e) {
            System.getLogger(Scheduler.class.getName()).log(Level.ERROR, "Periodic work failed", e);
          }
          every(period, work);
        });
  }

  /** The same, but a run is left out while the condition does not hold. */
  default void every(Duration period, BooleanSupplier condition, Runnable work) {
    every(
        period,
        () -> {
          if (condition.getAsBoolean()) {
            work.run();
          }
        });
  }

  /** Cancels the timers, and waits for the work that is due. */
  @Override
  void close();

  /** Work that waits for its time. */
  @FunctionalInterface
  interface Timer {
    void cancel();
  }
}
