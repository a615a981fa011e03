package org.sallyport.core.text;

import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The parameters of a header, by name and in order. It is immutable. A header has few, so they lie
 * in one array, which takes a sixth of the memory of a {@link java.util.LinkedHashMap}.
 */
public final class HeaderParameters<V> extends AbstractMap<String, V> {
  /** More than these get an index, so that no header makes searching them slow. */
  private static final int FEW = 16;

  private static final HeaderParameters<?> NONE = new Builder<>(0).build();

  /** Each name, and then its value. */
  private Object[] pairs;

  private int length;
  private @Nullable Map<Object, Integer> index;

  /** Collects parameters. It cannot be used after {@link #build}. */
  public static final class Builder<V> {
    private @Nullable HeaderParameters<V> made;

    public Builder(int expected) {
      made = new HeaderParameters<>(expected);
    }

    /** False, and no change, if it has the name already. */
    public boolean add(String name, V value) {
      HeaderParameters<V> parameters = Objects.requireNonNull(made);
      boolean isNew = parameters.find(name) < 0;
      if (isNew) {
        parameters.append(name, value);
      }
      return isNew;
    }

    public HeaderParameters<V> build() {
      HeaderParameters<V> parameters = Objects.requireNonNull(made);
      made = null;
      return parameters;
    }
  }

  private HeaderParameters(int expected) {
    pairs = new Object[2 * expected];
  }

  @SuppressWarnings("unchecked") // It holds no value.
  public static <V> HeaderParameters<V> none() {
    return (HeaderParameters<V>) NONE;
  }

  public static <V> HeaderParameters<V> of(Map<String, V> map) {
    if (map instanceof HeaderParameters<V> same) {
      return same;
    }
    HeaderParameters<V> copy = new HeaderParameters<>(map.size());
    map.forEach(copy::append);
    return copy;
  }

  /** With this value in the name's old place, or else last. */
  public HeaderParameters<V> with(String name, V value) {
    int place = find(name);
    HeaderParameters<V> copy = new HeaderParameters<>(size() + 1);
    for (int at = 0; at < length; at += 2) {
      copy.append(name(at), at == place ? value : value(at));
    }
    if (place < 0) {
      copy.append(name, value);
    }
    return copy;
  }

  public HeaderParameters<V> without(String name) {
    int place = find(name);
    if (place < 0) {
      return this;
    }
    HeaderParameters<V> copy = new HeaderParameters<>(size() - 1);
    for (int at = 0; at < length; at += 2) {
      if (at != place) {
        copy.append(name(at), value(at));
      }
    }
    return copy;
  }

  @Override
  public int size() {
    return length / 2;
  }

  @Override
  public boolean containsKey(Object name) {
    return find(name) >= 0;
  }

  @Override
  public @Nullable V get(Object name) {
    int at = find(name);
    return at < 0 ? null : value(at);
  }

  @Override
  public void forEach(BiConsumer<? super String, ? super V> visitor) {
    for (int at = 0; at < length; at += 2) {
      visitor.accept(name(at), value(at));
    }
  }

  @Override
  public Set<Entry<String, V>> entrySet() {
    return new AbstractSet<>() {
      @Override
      public Iterator<Entry<String, V>> iterator() {
        return IntStream.range(0, size())
            .mapToObj(i -> Map.entry(name(2 * i), value(2 * i)))
            .iterator();
      }

      @Override
      public int size() {
        return length / 2;
      }
    };
  }

  /** Whatever their order, as for any map. */
  @Override
  public boolean equals(@Nullable Object other) {
    if (!(other instanceof Map<?, ?> map) || map.size() != size()) {
      return false;
    }
    for (int at = 0; at < length; at += 2) {
      if (!value(at).equals(map.get(name(at)))) {
        return false;
      }
    }
    return true;
  }

  @Override
  public int hashCode() {
    return entrySet().hashCode();
  }

  private int find(Object name) {
    if (index != null) {
      return index.getOrDefault(name, -1);
    }
    int hash = name.hashCode();
    for (int at = 0; at < length; at += 2) {
      if (name(at).hashCode() == hash && name(at).equals(name)) {
        return at;
      }
    }
    return -1;
  }

  private void append(String name, V value) {
    if (length == pairs.length) {
      pairs = Arrays.copyOf(pairs, 2 * length + 2);
    }
    pairs[length++] = name;
    pairs[length++] = Objects.requireNonNull(value);
    if (size() > FEW) {
      index = Objects.requireNonNullElseGet(index, HashMap::new);
      for (int at = 2 * index.size(); at < length; at += 2) {
        index.put(name(at), at);
      }
    }
  }

  private String name(int at) {
    return (String) pairs[at];
  }

  @SuppressWarnings("unchecked") // Only append writes there.
  private V value(int at) {
    return (V) pairs[at + 1];
  }
}
