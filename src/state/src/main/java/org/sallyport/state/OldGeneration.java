package org.sallyport.state;

import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Optional;
import java.util.function.LongSupplier;

/**
 * Starts G1's concurrent collection when the old generation has grown by a share of what is live.
 * G1 itself goes by the size of the heap, and would fill gigabytes with garbage first.
 */
final class OldGeneration {
  static final Duration PERIOD = Duration.ofSeconds(1);

  /** Less costs more CPU for each registration, and more costs memory. */
  private static final int GROWTH_PERCENT = 30;

  private static final long LEAST_GROWTH = 96L << 20;

  private final LongSupplier used;
  private final long limit;
  private final Runnable collect;

  /** The least since the last collection, which frees its garbage bit by bit. */
  private long live = Long.MAX_VALUE;

  OldGeneration(LongSupplier used, long limit, Runnable collect) {
    this.limit = limit;
    this.used = used;
    this.collect = collect;
  }

  /** Empty with another collector, or if asking for a collection would stop the server for it. */
  static Optional<OldGeneration> ofThisJvm() {
    boolean isConcurrent =
        ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
            .filter(option -> option.endsWith("ExplicitGCInvokesConcurrent"))
            .reduce((earlier, later) -> later)
            .filter(option -> option.startsWith("-XX:+"))
            .isPresent();
    return ManagementFactory.getMemoryPoolMXBeans().stream()
        .filter(pool -> isConcurrent && pool.getName().equals("G1 Old Gen"))
        .findFirst()
        .map(
            pool ->
                new OldGeneration(
                    () -> pool.getUsage().getUsed(), Runtime.getRuntime().maxMemory(), System::gc));
  }

  /** It waits for the collection. */
  void check() {
    long now = used.getAsLong();
    live = Math.min(live, now);
    long growth = Math.max(LEAST_GROWTH, live / 100 * GROWTH_PERCENT);
    // Near the limit, the collection needs room for what comes while it runs.
    if (now - live > Math.min(growth, (limit - live) / 3)) {
      collect.run();
      live = used.getAsLong();
    }
  }
}
