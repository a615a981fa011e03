package org.sallyport.diameter;

import java.time.Duration;
import org.sallyport.core.time.TimeSource;

/** How long one wait for a peer may last. One thread starts and stops it; any may look. */
final class Deadline {
  /** As long as a request waits for its answer. */
  static final Duration LIMIT = Duration.ofSeconds(5);

  private final TimeSource time;
  private volatile long started;
  private volatile boolean running;

  Deadline(TimeSource time) {
    this.time = time;
  }

  /** One that is running keeps its start. */
  void start() {
    if (!running) {
      started = time.nanoTime();
      running = true;
    }
  }

  void stop() {
    running = false;
  }

  boolean hasPassed() {
    return running && time.nanoTime() - started > LIMIT.toNanos();
  }
}
