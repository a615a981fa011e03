package org.sallyport.core.sa;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.access.FlowToken;
import org.sallyport.core.identity.ContactKey;

/** A phone's sets, with where the table has filed them. It is also their lock. */
final class SaTableRow {
  /** When something must next be done for a contact. */
  record Due(Instant at, ContactKey contactKey) implements Comparable<Due> {
    @Override
    public int compareTo(Due other) {
      int byTime = at.compareTo(other.at);
      return byTime != 0 ? byTime : contactKey.compareTo(other.contactKey);
    }
  }

  final UeSaSets sets;
  @Nullable Due due;
  @Nullable FlowToken flowToken;
  boolean registered;

  /** The sets after the last event, for readers that take no lock. */
  volatile List<SaSetEntry> published = List.of();

  SaTableRow(UeSaSets sets) {
    this.sets = sets;
  }
}
