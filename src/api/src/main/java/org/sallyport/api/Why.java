package org.sallyport.api;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.history.Verdict;

/**
 * A phone's recent events, oldest first, and what they come to.
 *
 * @param verdict on its registration
 * @param phones the IMPIs that are registered under that name or at that address
 * @param saSets those that exist now, including any that are older than the events
 * @param lastCall null if none is known
 */
public record Why(
    String who,
    Verdict verdict,
    List<Event> events,
    List<String> phones,
    List<LiveSet> saSets,
    @Nullable LastCall lastCall,
    List<Contact> contacts,
    @Nullable LastMessage lastMessage) {

  /**
   * The short message that the user sent or was sent last.
   *
   * @param message null if it was refused
   */
  public record LastMessage(String at, @Nullable Sms message, Verdict verdict) {}

  /**
   * One that is registered.
   *
   * @param contact empty for a user's plain contact; else emergency, or flow N of INSTANCE
   */
  public record Contact(String impi, String contact, String mechanism, String address) {}

  /** The call that is in progress or ended last, and what it came to. */
  public record LastCall(Call call, Verdict verdict) {}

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
