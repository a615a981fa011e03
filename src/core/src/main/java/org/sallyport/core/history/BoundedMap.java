package org.sallyport.core.history;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** A map that forgets its oldest key when it has too many. Safe for use by several threads. */
public final class BoundedMap<K, V> {
  private final int most;
  private final Map<K, V> oldestFirst = new LinkedHashMap<>();

  public BoundedMap(int most) {
    this.most = most;
  }

  public synchronized void put(K key, V value) {
    oldestFirst.put(key, value);
    if (oldestFirst.size() > most) {
      oldestFirst.remove(oldestFirst.keySet().iterator().next());
    }
  }

  public synchronized Optional<V> get(K key) {
    return Optional.ofNullable(oldestFirst.get(key));
  }

  public synchronized Optional<V> remove(K key) {
    return Optional.ofNullable(oldestFirst.remove(key));
  }
}
