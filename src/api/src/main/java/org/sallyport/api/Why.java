package org.sallyport.api;

import java.util.List;
import org.sallyport.core.history.Verdict;

/**
 * A phone's recent events, oldest first, and what they come to.
 *
 * @param phones the IMPIs that are registered under that name or at that address
 * @param saSets those that exist now, including any that are older than the events
 */
public record Why(
    String who, Verdict verdict, List<Event> events, List<String> phones, List<LiveSet> saSets) {
  /**
   * One event.
   *
   * @param at in ISO 8601
   */
  public record Event(String at, String kind, String text, String detail) {}

  /**
   * @param name as in the detail of its events
   */
  public record LiveSet(String name, String state) {}
}
