package org.sallyport.core.identity;

import java.time.Instant;

/** When something must next be done for a contact. The earliest comes first. */
public record Due(Instant at, ContactKey contactKey) implements Comparable<Due> {
  @Override
  public int compareTo(Due other) {
    int byTime = at.compareTo(other.at);
    return byTime != 0 ? byTime : contactKey.compareTo(other.contactKey);
  }
}
