package org.sallyport.sip.tls;

import java.net.InetAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.sallyport.core.net.Prefix;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.SipReason;

/** Counts the connections, in all and by address, and refuses one too many. */
final class TlsConnectionLimiter {
  /** How far a connection has come. */
  enum Stage {
    HANDSHAKE,
    IDLE,
    HELD,
    GONE
  }

  private static final class Tally {
    int connections;
    int handshakes;
    int idle;

    void add(Stage stage, int step) {
      connections += stage == Stage.GONE ? 0 : step;
      handshakes += stage == Stage.HANDSHAKE ? step : 0;
      idle += stage == Stage.HANDSHAKE || stage == Stage.IDLE ? step : 0;
    }
  }

  /** One connection's place in the count. */
  final class Seat {
    private final Prefix source;
    private Stage stage = Stage.GONE;

    private Seat(Prefix source) {
      this.source = source;
    }

    void move(Stage next) {
      synchronized (TlsConnectionLimiter.this) {
        Tally own = bySource.computeIfAbsent(source, unused -> new Tally());
        for (Tally tally : List.of(all, own)) {
          tally.add(stage, -1);
          tally.add(next, 1);
        }
        stage = next;
        if (own.connections == 0) {
          bySource.remove(source);
        }
      }
    }
  }

  private final TlsLimits limits;
  private final Tally all = new Tally();
  private final Map<Prefix, Tally> bySource = new HashMap<>();

  TlsConnectionLimiter(TlsLimits limits) {
    this.limits = limits;
  }

  synchronized Seat admit(InetAddress address) throws Refusal {
    Prefix source = Prefix.ofHost(address);
    Tally own = bySource.getOrDefault(source, new Tally());
    require(
        own.handshakes,
        limits.handshakesPerAddress(),
        SipReason.TLS_TOO_MANY_HANDSHAKES,
        "unfinished TLS handshakes from this address");
    require(
        own.connections,
        limits.connectionsPerAddress(),
        SipReason.TOO_MANY_CONNECTIONS,
        "TLS connections from this address");
    require(
        all.handshakes,
        limits.handshakes(),
        SipReason.TLS_TOO_MANY_HANDSHAKES,
        "unfinished TLS handshakes");
    require(
        all.idle,
        limits.idle(),
        SipReason.TOO_MANY_CONNECTIONS,
        "TLS connections without a REGISTER");
    require(
        all.connections, limits.connections(), SipReason.TOO_MANY_CONNECTIONS, "TLS connections");
    Seat seat = new Seat(source);
    seat.move(Stage.HANDSHAKE);
    return seat;
  }

  private static void require(int count, int limit, SipReason reason, String what) throws Refusal {
    if (count >= limit) {
      throw new Refusal(reason, "There are " + limit + " " + what + " already.");
    }
  }
}
