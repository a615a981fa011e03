package org.sallyport.api;

import java.util.List;
import java.util.Map;

/**
 * The last 24 hours, in intervals of equal length.
 *
 * @param start of the first interval, in ISO 8601
 * @param seconds the length of each
 * @param count how many there are, up to and including the present one
 * @param intervals oldest first, without those in which the server did not run
 */
public record Day(String start, long seconds, int count, List<Interval> intervals) {
  /**
   * @param registrations the most that were seen at once
   * @param calls those that ended, by cause
   * @param failures refusals and drops, by reason code
   */
  public record Interval(
      String start, int registrations, Map<String, Long> calls, Map<String, Long> failures) {}
}
