package org.sallyport.hss.radius;

import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.sallyport.core.reason.Refusal;

/**
 * Recent requests, so that a retransmission is confirmed again but acts only once (RFC 5080 2.2.2).
 * Otherwise a START that was retransmitted after its STOP would bind the address again.
 */
final class RecentRequests {
  static final Duration WINDOW = Duration.ofSeconds(30);
  static final int CAPACITY = 200_000;

  /** Where a request stands. */
  enum State {
    NEW,
    IN_HAND,
    CONFIRMED
  }

  record Key(InetSocketAddress source, String authenticator) {}

  private record Seen(Instant at, State state) {}

  private final Map<Object, Seen> byAge = new LinkedHashMap<>();
  private final InstantSource clock;
  private final boolean stamped;

  /**
   * @param stamped whether requests pass a {@link ReplayWindow}. Then the same octets are the same
   *     request from whatever source, and none is forgotten while it could pass again.
   */
  RecentRequests(InstantSource clock, boolean stamped) {
    this.clock = clock;
    this.stamped = stamped;
  }

  /** A new request is in progress from now on. */
  synchronized State arrive(Key key) throws Refusal {
    Instant now = clock.instant();
    Instant expired = now.minus(stamped ? ReplayWindow.MEMORY : WINDOW);
    Iterator<Seen> oldest = byAge.values().iterator();
    while (oldest.hasNext()) {
      if (oldest.next().at().isAfter(expired) && (stamped || byAge.size() < CAPACITY)) {
        break;
      }
      oldest.remove();
    }
    Seen earlier = byAge.get(name(key));
    if (earlier != null) {
      return earlier.state();
    }
    if (byAge.size() >= CAPACITY) {
      throw new Refusal(RadiusReason.RADIUS_OVERLOAD, "Too many recent requests are remembered.");
    }
    byAge.put(name(key), new Seen(now, State.IN_HAND));
    return State.NEW;
  }

  synchronized void confirm(Key key) {
    byAge.computeIfPresent(name(key), (same, seen) -> new Seen(seen.at(), State.CONFIRMED));
  }

  /** It was not recorded, so its retransmission is processed as new. */
  synchronized void forget(Key key) {
    byAge.remove(name(key));
  }

  private Object name(Key key) {
    return stamped ? key.authenticator() : key;
  }
}
