package org.sallyport.sip.dns;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalInt;
import java.util.random.RandomGenerator;
import org.sallyport.core.net.Destination;
import org.sallyport.core.net.NextHop;
import org.sallyport.core.net.Transport;

/** What DNS says of a name. There are none if it does not know the name. */
record Servers(List<Server> all, Duration timeToLive) {
  /**
   * An address, with what its SRV record says.
   *
   * @param port empty if there is no such record
   */
  record Server(
      InetAddress address, OptionalInt port, Transport transport, int priority, int weight) {}

  private record Drawn(Server server, double rank) {}

  /** By priority, and then at random by weight (RFC 2782). */
  List<NextHop> inOrder(Destination wanted, RandomGenerator random) {
    List<Drawn> drawn = new ArrayList<>();
    for (Server server : all) {
      drawn.add(new Drawn(server, random.nextExponential() / Math.max(server.weight, 0.01)));
    }
    return drawn.stream()
        .sorted(
            Comparator.<Drawn>comparingInt(one -> one.server.priority)
                .thenComparingDouble(Drawn::rank))
        .map(one -> nextHop(one.server, wanted))
        .distinct()
        .toList();
  }

  private static NextHop nextHop(Server server, Destination wanted) {
    Transport transport = wanted.transport().orElse(server.transport);
    int port = wanted.port().orElse(server.port.orElse(transport.usualPort()));
    return new NextHop(new InetSocketAddress(server.address, port), transport);
  }
}
