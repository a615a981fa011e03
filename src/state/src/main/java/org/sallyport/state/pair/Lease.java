package org.sallyport.state.pair;

import java.time.Duration;
import org.sallyport.core.time.TimeSource;

/** This node's right to serve, for one epoch. */
public final class Lease {
  /**
   * How long after a checkpoint began the node may go on acting on packets. It is what a successor
   * could accept again.
   */
  static final Duration GOOD_FOR = Duration.ofMillis(950);

  private final long epoch;
  private final TimeSource time;
  private volatile long renewedAt;
  private volatile boolean hasEnded;
  private volatile boolean isServing;

  Lease(long epoch, TimeSource time, long acquiredAt) {
    this.epoch = epoch;
    this.time = time;
    renewedAt = acquiredAt;
  }

  public long epoch() {
    return epoch;
  }

  /** Whether the node may act now. A lease that is not good may become so again. */
  public boolean isGood() {
    return !hasEnded && age().compareTo(GOOD_FOR) < 0;
  }

  Duration age() {
    return Duration.ofNanos(time.nanoTime() - renewedAt);
  }

  /** False if it had been renewed later than that. */
  synchronized boolean renew(long began) {
    boolean isLater = began - renewedAt >= 0;
    if (isLater) {
      renewedAt = began;
    }
    return isLater;
  }

  void end() {
    hasEnded = true;
  }

  boolean hasEnded() {
    return hasEnded;
  }

  void markServing() {
    isServing = true;
  }

  boolean isServing() {
    return isServing;
  }
}
