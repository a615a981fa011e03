package org.sallyport.core.time;

import java.time.Instant;
import java.time.InstantSource;

/** The clock, and the timers that run by it. A test gives its own, and moves it. */
public interface TimeSource extends InstantSource {
  TimeSource SYSTEM =
      new TimeSource() {
        @Override
        public Instant instant() {
          return Instant.now();
        }

        @Override
        public long nanoTime() {
          return System.nanoTime();
        }

        @Override
        public Scheduler newScheduler(String threadName) {
          return new ThreadScheduler(threadName);
        }
      };

  /** For intervals. Unlike {@link #instant}, it never jumps. */
  long nanoTime();

  /** The caller closes it. */
  Scheduler newScheduler(String threadName);
}
