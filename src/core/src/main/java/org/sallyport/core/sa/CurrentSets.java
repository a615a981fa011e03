package org.sallyport.core.sa;

import java.util.Collection;
import java.util.Collections;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.identity.ContactKey;

/** Each registered phone's current set, in the order of the contacts. Readers take no lock. */
public final class CurrentSets {
  private final Map<ContactKey, SaSetEntry> byContact = new ConcurrentSkipListMap<>();

  /** The map would count by walking. */
  private final AtomicInteger size = new AtomicInteger();

  CurrentSets() {}

  void changed(SaSetEntry entry, @Nullable SaSetState before) {
    if (entry.state() == SaSetState.CURRENT) {
      if (byContact.put(entry.contactKey(), entry) == null) {
        size.incrementAndGet();
      }
    } else if (before == SaSetState.CURRENT && byContact.remove(entry.contactKey(), entry)) {
      size.decrementAndGet();
    }
  }

  public int size() {
    return size.get();
  }

  public Collection<SaSetEntry> inOrder() {
    return Collections.unmodifiableCollection(byContact.values());
  }
}
