package org.sallyport.sipapp.pcscf.call;

import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.sallyport.core.reason.CallReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.CallKeys;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sipapp.chain.ChainRequest;
import org.sallyport.sipapp.chain.ChainResponse;
import org.sallyport.sipapp.common.Register;

/** A proxy's part in session timers (RFC 4028 8). */
final class SessionTimer {
  private static final String HEADER = "Session-Expires";
  private static final String MIN_SE = "Min-SE";
  private static final long FLOOR = CallKeys.MIN_SESSION_SECONDS;

  private SessionTimer() {}

  /** RFC 4028 8.1: asks for our interval, unless the request has a shorter one. */
  static void request(ChainRequest request, Duration wanted) throws Refusal {
    SipMessage message = request.message();
    Optional<Long> asked = seconds(message, HEADER);
    long least = Math.max(FLOOR, seconds(message, MIN_SE).orElse(FLOOR));
    if (asked.filter(interval -> interval < FLOOR).isPresent()) {
      if (isSupportedBy(message)) {
        throw new Refusal(
            CallReason.SESSION_INTERVAL_TOO_SMALL,
            "Session-Expires is under " + FLOOR + " seconds.",
            Map.of(MIN_SE, Long.toString(FLOOR)));
      }
      request.setHeader(MIN_SE, Long.toString(least));
    }
    long interval = Math.max(least, Math.min(asked.orElse(Long.MAX_VALUE), wanted.toSeconds()));
    if (!asked.equals(Optional.of(interval))) {
      String line = message.first(HEADER).orElse("");
      request.setHeader(
          HEADER, interval + (line.contains(";") ? line.substring(line.indexOf(';')) : ""));
    }
  }

  /** RFC 4028 8.2, for a 2xx. Gives the interval, or nothing if neither party would refresh. */
  static Optional<Duration> response(ChainResponse<?> response) {
    SipMessage request = response.request().message();
    Optional<Long> interval = seconds(response.message(), HEADER);
    if (interval.isEmpty() && isSupportedBy(request)) {
      interval = seconds(request, HEADER);
      interval.ifPresent(
          asked -> {
            response.setHeader(HEADER, asked + ";refresher=uac");
            if (!lists(response.message(), "Require")) {
              response.prependHeader("Require", "timer");
            }
          });
    }
    return interval.map(seconds -> Duration.ofSeconds(Math.max(seconds, FLOOR)));
  }

  private static boolean isSupportedBy(SipMessage request) {
    return lists(request, "Supported") || lists(request, "Require");
  }

  private static boolean lists(SipMessage message, String header) {
    return message.entries(header).stream().anyMatch("timer"::equalsIgnoreCase);
  }

  private static Optional<Long> seconds(SipMessage message, String header) {
    return message
        .first(header)
        .flatMap(line -> Register.seconds(line.split(";", 2)[0].strip()))
        .map(Duration::toSeconds);
  }
}
