package org.sallyport.sip.transaction;

import java.time.Duration;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/**
 * What is kept of transactions that have ended, for as long as a peer may retransmit. When the
 * memory for it is used up, the oldest go early. One that is due may wait for an older one that is
 * not.
 */
final class CompletedTransactions<K, V> {
  private static final int MAX_OCTETS = 8 * 1024 * 1024;
  private static final int OVERHEAD = 400;

  /** Oldest first. */
  private final Map<K, Kept<V>> kept = new LinkedHashMap<>();

  private int octets;

  private record Kept<V>(V value, int octets, long until) {}

  /**
   * @param size about how many octets the key and the value hold
   */
  void put(K key, V value, int size, Duration time, long now) {
    Kept<V> before = kept.remove(key);
    kept.put(key, new Kept<>(value, size + OVERHEAD, now + time.toNanos()));
    octets += size + OVERHEAD - (before == null ? 0 : before.octets());
    sweep(now);
  }

  Optional<V> get(K key) {
    return Optional.ofNullable(kept.get(key)).map(Kept::value);
  }

  void sweep(long now) {
    for (Iterator<Kept<V>> all = kept.values().iterator(); all.hasNext(); ) {
      Kept<V> oldest = all.next();
      if (octets <= MAX_OCTETS && oldest.until() - now > 0) {
        return;
      }
      octets -= oldest.octets();
      all.remove();
    }
  }
}
