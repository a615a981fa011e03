package org.sallyport.core.overload;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.random.RandomGenerator;

/** Spreads the phones that are turned away over a time that grows with the storm. */
final class RetryAfterSpread {
  private static final int SOONEST = 5;
  private static final int NARROWEST = 15;
  private static final int WIDEST = 295;
  private static final Duration HALF_LIFE = Duration.ofSeconds(5);

  private final InstantSource clock;
  private final RandomGenerator random;
  private Instant halvedAt;
  private long admitted;
  private long refused;

  RetryAfterSpread(InstantSource clock, RandomGenerator random) {
    this.clock = clock;
    this.random = random;
    halvedAt = clock.instant();
  }

  void admitted() {
    age();
    admitted++;
  }

  /** The seconds for Retry-After. */
  int refused() {
    age();
    refused++;
    // A registration is admitted twice, and refused once.
    long width = NARROWEST + 2 * NARROWEST * refused / (admitted + 1);
    return SOONEST + random.nextInt((int) Math.min(width, WIDEST) + 1);
  }

  private void age() {
    Instant now = clock.instant();
    long halvings = (now.toEpochMilli() - halvedAt.toEpochMilli()) / HALF_LIFE.toMillis();
    if (halvings != 0) {
      int shift = (int) Math.min(Math.abs(halvings), Long.SIZE - 1);
      admitted >>= shift;
      refused >>= shift;
      halvedAt = now;
    }
  }
}
