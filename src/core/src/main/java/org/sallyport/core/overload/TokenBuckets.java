package org.sallyport.core.overload;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;

/**
 * A token bucket for each key, which fills in one period. A bucket is kept as the time at which it
 * will be full again, and a full one is not kept at all.
 */
public final class TokenBuckets<K> {
  /** Beyond this, the bucket that was drawn on longest ago counts as full. */
  private static final int MAX_KEYS = 100_000;

  private final InstantSource clock;
  private final Supplier<Rate> rate;

  /** In the order of their latest use. */
  private final Map<K, Instant> fullAt = new LinkedHashMap<>();

  /** So many at once, and so many again in each period. */
  public record Rate(int tokens, Duration period) {
    /** In longs, since Duration multiplies and divides in BigDecimal. */
    Duration timeFor(int some) {
      return Duration.ofNanos(Math.multiplyExact(period.toNanos() / tokens, some));
    }
  }

  public TokenBuckets(InstantSource clock, Supplier<Rate> rate) {
    this.clock = clock;
    this.rate = rate;
  }

  /** How long until the key has a token. Zero if it has one now. */
  public synchronized Duration shortfall(K key) {
    Instant full = fullAt.get(key);
    if (full == null) {
      return Duration.ZERO;
    }
    Rate now = rate.get();
    Duration wait =
        Duration.between(clock.instant(), full).plus(now.timeFor(1)).minus(now.period());
    return wait.isNegative() ? Duration.ZERO : wait;
  }

  public void take(K key) {
    take(key, 1);
  }

  /** More than the key has leaves it in debt. */
  public synchronized void take(K key, int tokens) {
    Instant now = clock.instant();
    Instant full = fullAt.remove(key);
    for (Iterator<Instant> oldest = fullAt.values().iterator();
        oldest.hasNext() && (!oldest.next().isAfter(now) || fullAt.size() >= MAX_KEYS); ) {
      oldest.remove();
    }
    fullAt.put(
        key, (full == null || full.isBefore(now) ? now : full).plus(rate.get().timeFor(tokens)));
  }

  public synchronized void giveBack(K key, int tokens) {
    fullAt.computeIfPresent(
        key,
        (same, full) -> {
          Instant sooner = full.minus(rate.get().timeFor(tokens));
          return sooner.isAfter(clock.instant()) ? sooner : null;
        });
  }

  synchronized int size() {
    return fullAt.size();
  }
}
