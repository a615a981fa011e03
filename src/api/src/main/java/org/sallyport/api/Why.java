package org.sallyport.api;

import java.util.List;
import org.sallyport.core.history.Verdict;

/** A phone's recent events, oldest first, and what they come to. */
public record Why(String who, Verdict verdict, List<Event> events) {
  /**
   * One event.
   *
   * @param at in ISO 8601
   */
  public record Event(String at, String kind, String text, String detail) {}
}
