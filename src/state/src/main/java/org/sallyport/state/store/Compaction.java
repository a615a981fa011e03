package org.sallyport.state.store;

import org.h2.mvstore.MVStore;

/**
 * Frees space in H2's file, in steps of a few milliseconds that keep pace with the writes. H2's own
 * compaction is off: it takes a short pause for idleness, and then holds every commit for seconds.
 */
final class Compaction {
  /** A smaller file is not worth the work. */
  static final long LEAST_FILE_BYTES = 256L << 20;

  private static final int LIVE_PERCENT = 33;
  private static final int SYNCS_PER_STEP = 8;
  private static final int STEP_BYTES = 128 << 10;

  private final long leastFileBytes;
  private int syncs;

  Compaction(long leastFileBytes) {
    this.leastFileBytes = leastFileBytes;
  }

  /** Counts a sync, and tells whether a step is due after it. */
  boolean isDue() {
    syncs = (syncs + 1) % SYNCS_PER_STEP;
    return syncs == 0;
  }

  /** Marks the live pages of the emptiest chunks, so that the next sync writes them elsewhere. */
  void step(MVStore store) {
    if (store.getFileStore().size() >= leastFileBytes) {
      store.compact(LIVE_PERCENT, STEP_BYTES);
    }
  }
}
