package org.sallyport.core.sa;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The temporary sets of all phones, oldest first. */
final class TemporarySets {
  private final Set<SaSetEntry> sets = new LinkedHashSet<>();

  synchronized void changed(SaSetEntry entry) {
    if (entry.state() == SaSetState.TEMPORARY) {
      sets.add(entry);
    } else {
      sets.remove(entry);
    }
  }

  /** The oldest, as far as there are more than the limit. */
  synchronized List<SaSetEntry> beyond(int limit) {
    return sets.size() <= limit ? List.of() : sets.stream().limit(sets.size() - limit).toList();
  }
}
