package org.sallyport.phone;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.sallyport.phone.io.EventLoop;
import org.sallyport.phone.sip.SipMessage;

/** A call's session timer (RFC 4028 7, 9, 10). It does nothing unless the phone has timers. */
final class SessionRefresh {
  private static final String HEADER = "Session-Expires";

  /** The other side ends the call this long before the expiry, or a third of the interval. */
  private static final Duration MARGIN = Duration.ofSeconds(32);

  private final Optional<Duration> wanted;
  private final EventLoop.Timer timer;
  private final Runnable refresh;
  private final Runnable expire;
  private Optional<String> agreed = Optional.empty();

  SessionRefresh(UserAgent agent, Runnable refresh, Runnable expire) {
    wanted = agent.config.sessionExpires;
    timer = agent.loop.timer();
    this.refresh = refresh;
    this.expire = expire;
  }

  /** For an INVITE or UPDATE of ours. */
  SipMessage request(SipMessage request) {
    return wanted
        .map(
            interval ->
                request
                    .listing("Supported", "timer")
                    .with(HEADER, agreed.orElse("" + interval.toSeconds())))
        .orElse(request);
  }

  /** The 2xx to such a request. */
  void answered(SipMessage success) {
    start(seconds(success), !success.parameter(HEADER, "refresher").orElse("").equals("uas"));
  }

  /** For our 2xx to the peer's INVITE or UPDATE. */
  SipMessage response(SipMessage success, SipMessage request) {
    Optional<Long> seconds = seconds(request).or(() -> wanted.map(Duration::toSeconds));
    if (wanted.isEmpty() || seconds.isEmpty()) {
      return success;
    }
    boolean peerHasTimers =
        request.lists("Supported", "timer") || request.lists("Require", "timer");
    String refresher = peerHasTimers ? request.parameter(HEADER, "refresher").orElse("uac") : "uas";
    start(seconds, refresher.equals("uas"));
    SipMessage timed = success.with(HEADER, seconds.get() + ";refresher=" + refresher);
    return peerHasTimers ? timed.listing("Require", "timer") : timed;
  }

  void stop() {
    timer.cancel();
  }

  private void start(Optional<Long> seconds, boolean weRefresh) {
    stop();
    agreed = seconds.map(interval -> interval + ";refresher=" + (weRefresh ? "uac" : "uas"));
    if (wanted.isEmpty() || seconds.isEmpty()) {
      return;
    }
    Duration interval = Duration.ofSeconds(seconds.get());
    if (weRefresh) {
      timer.set(interval.dividedBy(2), refresh);
    } else {
      timer.set(interval.minus(Collections.min(List.of(MARGIN, interval.dividedBy(3)))), expire);
    }
  }

  private static Optional<Long> seconds(SipMessage message) {
    return message
        .header(HEADER)
        .map(value -> value.split(";", 2)[0].strip())
        .filter(digits -> digits.matches("0*[1-9][0-9]{0,8}"))
        .map(Long::parseLong);
  }
}
