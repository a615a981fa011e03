package org.sallyport.capture.packet;

import java.time.Duration;
import java.time.Instant;

/** A packet's place in the capture. */
public record Stamp(long frame, Instant at) {
  public Duration until(Instant later) {
    return Duration.between(at, later);
  }

  /** Whether the two are that close in time, whichever came first. */
  public boolean isWithin(Duration span, Stamp other) {
    return until(other.at()).abs().compareTo(span) < 0;
  }
}
