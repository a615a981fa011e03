package org.sallyport.core.esp;

import java.util.Optional;

/**
 * The ESP sequence numbers that one installation of an SA may send. Each node that serves a set has
 * a range of its own, so none is used twice even if both send. A receiver accepts any jump forward
 * (RFC 4303 3.4.3).
 *
 * @param after the number before the first
 */
public record SequenceRange(long after, long last) {
  /** That of an SA which stays on one node. */
  public static final SequenceRange WHOLE = new SequenceRange(0, 0xFFFF_FFFFL);

  private static final long PER_TAKEOVER = 1L << 24;
  private static final long FOR_FAREWELL = 1L << 16;

  /** The range after this one ends with the farewell of {@link #WHOLE}. */
  private static final long MAX_TAKEOVERS = 254;

  public SequenceRange {
    if (after < 0 || last < after || last > 0xFFFF_FFFFL) {
      throw new IllegalArgumentException("sequence numbers have 32 bits");
    }
  }

  /** For a set that has been taken over so often. Empty if no numbers are left for it. */
  public static Optional<SequenceRange> afterTakeovers(long count) {
    return count < 0 || count > MAX_TAKEOVERS
        ? Optional.empty()
        : Optional.of(
            new SequenceRange(count * PER_TAKEOVER, (count + 1) * PER_TAKEOVER - FOR_FAREWELL));
  }

  /** Where the SA goes on if it has forgotten how far it had counted. */
  public SequenceRange farewell() {
    return last == WHOLE.last
        ? new SequenceRange(last - FOR_FAREWELL, last)
        : new SequenceRange(last, last + FOR_FAREWELL);
  }
}
