package org.sallyport.api;

import java.util.List;

/**
 * The filter criteria of a subscriber, or the default ones.
 *
 * @param own whether the subscriber has its own
 */
public record CriteriaListing(boolean own, List<Row> criteria, String xml) {
  /**
   * @param trusted whether the server is in the setting application-servers
   */
  public record Row(
      int priority, String server, boolean trusted, String defaultHandling, String condition) {}

  /** How many registered users a change has reached, and how many it has not. */
  public record PushResult(int told, int missed) {}
}
