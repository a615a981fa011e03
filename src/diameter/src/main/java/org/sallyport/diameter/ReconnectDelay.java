package org.sallyport.diameter;

import java.time.Duration;
import org.sallyport.core.time.TimeSource;

/** How long a client stays away from a server that has sent it a DPR (RFC 6733 5.4). */
final class ReconnectDelay {
  /** Tc (RFC 6733 2.1). */
  private static final Duration SHORTEST = Duration.ofSeconds(30);

  private static final Duration WHILE_IDLE = Duration.ofMinutes(5);

  private final TimeSource time;
  private long sinceNanos;
  private Duration delay = Duration.ZERO;

  ReconnectDelay(TimeSource time) {
    this.time = time;
  }

  synchronized void start(DisconnectCause cause) {
    sinceNanos = time.nanoTime();
    delay =
        switch (cause) {
          case REBOOTING -> Duration.ZERO;
          case BUSY -> SHORTEST;
          case DO_NOT_WANT_TO_TALK_TO_YOU -> WHILE_IDLE;
        };
  }

  /** A message to be sent is a valid reason to come back to a server that expected none. */
  synchronized void requestFailed() {
    if (delay.compareTo(SHORTEST) > 0) {
      delay = SHORTEST;
    }
  }

  synchronized boolean hasPassed() {
    return delay.isZero() || time.nanoTime() - sinceNanos >= delay.toNanos();
  }
}
