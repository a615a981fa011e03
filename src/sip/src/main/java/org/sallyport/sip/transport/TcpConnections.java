package org.sallyport.sip.transport;

import java.net.InetAddress;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.Prefix;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.SipReason;

/** The TCP connections of a node, and what they may use up together. */
final class TcpConnections {
  /**
   * For each port of ours, so that unauthenticated senders on one cannot crowd out the phones on
   * another.
   */
  static final int MAX_PER_PORT = 50_000;

  /** For parts of messages and for what waits to be read, in all connections. */
  private static final long MAX_HELD_OCTETS = 64L * 1024 * 1024;

  private final Map<Flow, TcpConnection> byFlow = new ConcurrentHashMap<>();
  private final Map<Integer, Integer> byPort = new ConcurrentHashMap<>();
  private final Map<Prefix, Integer> byAddress = new ConcurrentHashMap<>();
  private volatile int maxPerAddress = Integer.MAX_VALUE;

  void limitPerAddress(int connections) {
    maxPerAddress = connections;
  }

  @Nullable TcpConnection get(Flow flow) {
    return byFlow.get(flow);
  }

  void requireRoom(Flow flow) throws Refusal {
    if (byPort.getOrDefault(flow.local().getPort(), 0) >= MAX_PER_PORT) {
      throw new Refusal(
          SipReason.TOO_MANY_CONNECTIONS,
          "There are " + MAX_PER_PORT + " connections to that port already.");
    }
    if (byAddress.getOrDefault(source(flow), 0) >= maxPerAddress) {
      throw new Refusal(
          SipReason.TOO_MANY_CONNECTIONS,
          "There are "
              + maxPerAddress
              + " connections from this address already. If it is a NAT's, raise the setting connections-per-address.");
    }
  }

  void add(Flow flow, TcpConnection connection) {
    if (byFlow.put(flow, connection) == null) {
      count(flow, 1);
    }
  }

  void remove(Flow flow, TcpConnection connection) {
    if (byFlow.remove(flow, connection)) {
      count(flow, -1);
    }
  }

  /**
   * @param isNeeded false for a connection that must give way once its port is half full
   */
  void sweep(long now, Predicate<Flow> isNeeded) {
    long held = 0;
    for (Map.Entry<Flow, TcpConnection> entry : byFlow.entrySet()) {
      Flow flow = entry.getKey();
      boolean crowded = byPort.getOrDefault(flow.local().getPort(), 0) > MAX_PER_PORT / 2;
      held += entry.getValue().expire(now, crowded && !isNeeded.test(flow), held > MAX_HELD_OCTETS);
    }
  }

  /** Those that we have opened to this host. */
  void abortTo(InetAddress host) {
    byFlow.forEach(
        (flow, connection) -> {
          if (flow.local().getPort() == 0 && flow.remote().getAddress().equals(host)) {
            connection.abort();
          }
        });
  }

  void abortAll() {
    byFlow.values().forEach(TcpConnection::abort);
  }

  private void count(Flow flow, int step) {
    byPort.merge(flow.local().getPort(), step, TcpConnections::sum);
    byAddress.merge(source(flow), step, TcpConnections::sum);
  }

  private static @Nullable Integer sum(Integer count, Integer step) {
    return count + step == 0 ? null : count + step;
  }

  private static Prefix source(Flow flow) {
    return Prefix.ofHost(flow.remote().getAddress());
  }
}
