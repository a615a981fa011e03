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

  private static final class Counts {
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
  final class Permit {
    private final Prefix source;
    private Stage stage = Stage.GONE;

    private Permit(Prefix source) {
      this.source = source;
    }

    void move(Stage next) {
      synchronized (TlsConnectionLimiter.this) {
        Counts own = bySource.computeIfAbsent(source, unused -> new Counts());
        for (Counts counts : List.of(all, own)) {
          counts.add(stage, -1);
          counts.add(next, 1);
        }
        stage = next;
        if (own.connections == 0) {
          bySource.remove(source);
        }
      }
    }
  }

  private final TlsLimits limits;
  private final Counts all = new Counts();
  private final Map<Prefix, Counts> bySource = new HashMap<>();

  TlsConnectionLimiter(TlsLimits limits) {
    this.limits = limits;
  }

  synchronized Permit admit(InetAddress address) throws Refusal {
    Prefix source = Prefix.ofHost(address);
    Counts own = bySource.getOrDefault(source, new Counts());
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
    Permit permit = new Permit(source);
    permit.move(Stage.HANDSHAKE);
    return permit;
  }

  private static void require(int count, int limit, SipReason reason, String what) throws Refusal {
    if (count >= limit) {
      throw new Refusal(reason, "There are " + limit + " " + what + " already.");
    }
  }
}
