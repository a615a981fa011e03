package org.sallyport.core.history;

import java.time.Instant;
import java.util.Optional;
import org.sallyport.core.text.Words;

/**
 * One rung of a phone's ladder.
 *
 * @param packet the message, for traces
 */
public record Event(Instant at, Kind kind, String text, String detail, Optional<Packet> packet) {

  /** What an event is, and what its text and detail hold. */
  public enum Kind {
    /** A message, such as {@code REGISTER}; how it came. */
    FROM_PHONE,
    /** A message, such as {@code 401 (REGISTER)}; how it went. */
    TO_PHONE,
    /** A REGISTER or its response between the CSCFs. It is for traces only. */
    CORE,
    /** A Cx command; the result of an answer. */
    HSS,
    /** A message on Rx or N5, such as {@code AAR}; its media. */
    TO_POLICY,
    /** The same the other way; the result of an answer. */
    FROM_POLICY,
    /** A set's new state; which set. */
    SA,
    /** A reason code; its sentence. */
    REFUSAL;

    public String token() {
      return Words.of(this);
    }
  }
}
