package org.sallyport.sip.tls;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.SipReason;

/** How long a connection may stay: a short while, or as long as it is held (TS 33.203 O.4.2). */
final class ConnectionLifetime {
  private final Instant acceptedAt;
  private @Nullable Instant until;
  private boolean released;

  ConnectionLifetime(Instant acceptedAt) {
    this.acceptedAt = acceptedAt;
  }

  void hold(Instant end) {
    if (until == null || end.isAfter(until)) {
      until = end;
    }
    released = false;
  }

  void release(Instant end) {
    until = end;
    released = true;
  }

  boolean isOver(Instant now, Duration timeout) {
    return !now.isBefore(until == null ? acceptedAt.plus(timeout) : until);
  }

  /** Empty if the P-CSCF asked for the end itself. */
  Optional<Refusal> reasonToReport(Duration timeout) {
    if (released) {
      return Optional.empty();
    }
    return Optional.of(
        new Refusal(
            SipReason.TLS_IDLE,
            until == null
                ? "No registration began on the TLS connection within "
                    + timeout.toSeconds()
                    + " s."
                : "No registration needs the TLS connection any more."));
  }
}
