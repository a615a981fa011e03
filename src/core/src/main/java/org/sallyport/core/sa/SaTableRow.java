package org.sallyport.core.sa;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.access.FlowToken;
import org.sallyport.core.identity.Due;

/** A phone's sets, with where the table has filed them. It is also their lock. */
final class SaTableRow {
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
