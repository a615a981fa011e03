package org.sallyport.core.history;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Refusals and drops, counted by sender and reason code, so that one who retries takes one place.
 */
public final class FailureGroups {
  static final int MAX_GROUPS = 10_000;

  /** The one that recurred longest ago comes first. */
  private final Map<Key, Group> groups = new LinkedHashMap<>();

  /**
   * One sender's failures with one reason code.
   *
   * @param sentence that of the last
   */
  public record Group(
      String who, String code, long count, Instant first, Instant last, String sentence) {}

  private record Key(String who, String code) {}

  synchronized void add(Group more) {
    Key key = new Key(more.who(), more.code());
    Group before = groups.remove(key);
    groups.put(
        key,
        before == null
            ? more
            : new Group(
                more.who(),
                more.code(),
                before.count() + more.count(),
                before.first(),
                more.last(),
                more.sentence()));
    if (groups.size() > MAX_GROUPS) {
      groups.remove(groups.keySet().iterator().next());
    }
  }

  /** The one that recurred last comes first. */
  public synchronized List<Group> all() {
    List<Group> all = new ArrayList<>(groups.values());
    Collections.reverse(all);
    return all;
  }
}
