package org.sallyport.diameter;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jdiameter.api.Configuration;
import org.jdiameter.client.impl.helpers.AppConfiguration;
import org.jdiameter.common.api.concurrent.IConcurrentFactory;
import org.jdiameter.server.impl.helpers.EmptyConfiguration;
import org.jdiameter.server.impl.helpers.ExtensionPoint;
import org.jdiameter.server.impl.helpers.Parameters;
import org.sallyport.core.net.SocketProtection;
import org.sallyport.core.time.TimeSource;

/** How jDiameter is set up for one node. It also carries the node's sockets to the transport. */
public final class NodeConfiguration extends EmptyConfiguration {
  /** A bound socket, and who may connect to it. */
  record ListeningSocket(ServerSocket socket, Predicate<InetAddress> admits) {}

  private final Application<?> application;
  private final TimeSource time;
  private final LocalDestination destination;
  private final InetAddress address;
  private final Optional<ListeningSocket> listening;
  private final Optional<InetSocketAddress> peer;
  private final LoopbackConnection loopback = new LoopbackConnection();
  private SocketProtection protection = SocketProtection.NONE;

  private NodeConfiguration(
      Application<?> application,
      TimeSource time,
      LocalDestination destination,
      InetAddress address,
      Optional<ListeningSocket> listening,
      Optional<InetSocketAddress> peer) {
    super(true);
    this.application = application;
    this.time = time;
    this.destination = destination;
    this.address = address;
    this.listening = listening;
    this.peer = peer;
    add(Parameters.OwnDiameterURI, "aaa://" + destination.identity().host());
    add(Parameters.OwnRealm, destination.identity().realm());
    add(
        Parameters.OwnIPAddresses,
        getInstance().add(Parameters.OwnIPAddress, address.getHostAddress()));
    add(Parameters.OwnProductName, "Sallyport");
    add(Parameters.AcceptUndefinedPeer, listening.isPresent());
    add(Parameters.PeerFSMThreadCount, 1);
    add(Parameters.CeaTimeOut, 3000L);
    add(Parameters.RecTimeOut, 500L);
    add(Parameters.DpaTimeOut, 500L);
    add(Parameters.IacTimeOut, 10_000L);
    add(Parameters.DwaTimeOut, 5000L);
    // Answers go back to the peer that asked, so the router need not remember requests.
    add(
        Parameters.RequestTable,
        getInstance().add(Parameters.RequestTableSize, 0).add(Parameters.RequestTableClearSize, 0));
    // These pools only start a connection or tidy a table now and then.
    add(
        Parameters.Concurrent,
        Arrays.stream(IConcurrentFactory.ScheduledExecServices.values())
            .map(
                pool ->
                    getInstance()
                        .add(Parameters.ConcurrentEntityName, pool.name())
                        .add(Parameters.ConcurrentEntityPoolSize, 1))
            .toArray(Configuration[]::new));
    Configuration[] extensions = getChildren(Parameters.Extensions.ordinal());
    ((AppConfiguration) extensions[ExtensionPoint.Internal.id()])
        .add(ExtensionPoint.InternalTransportFactory, TcpTransport.class.getName())
        .add(ExtensionPoint.InternalPeerFsmFactory, PeerStateMachines.class.getName());
  }

  static NodeConfiguration responder(
      Application<?> application,
      TimeSource time,
      DiameterIdentity identity,
      ListeningSocket listening) {
    return new NodeConfiguration(
        application,
        time,
        new LocalDestination(identity, Set.of()),
        listening.socket().getInetAddress(),
        Optional.of(listening),
        Optional.empty());
  }

  static NodeConfiguration initiator(
      Application<?> application,
      TimeSource time,
      LocalDestination destination,
      InetAddress address,
      InetSocketAddress peer) {
    NodeConfiguration configuration =
        new NodeConfiguration(
            application, time, destination, address, Optional.empty(), Optional.of(peer));
    // A placeholder: the transport connects to the peer, and the CEA gives its realm.
    configuration.add(
        Parameters.PeerTable,
        getInstance()
            .add(
                Parameters.PeerName,
                "aaa://" + application.serverName().toLowerCase(Locale.ROOT) + ":" + peer.getPort())
            .add(Parameters.PeerIp, address.getHostAddress())
            .add(Parameters.PeerAttemptConnection, true));
    return configuration;
  }

  NodeConfiguration protectedBy(SocketProtection tls) {
    protection = tls;
    return this;
  }

  LoopbackConnection loopback() {
    return loopback;
  }

  SocketProtection protection() {
    return protection;
  }

  Application<?> application() {
    return application;
  }

  TimeSource time() {
    return time;
  }

  /** What the name of each of the node's threads begins with. */
  String threadPrefix() {
    return application.name().toLowerCase(Locale.ROOT) + "-";
  }

  DiameterIdentity identity() {
    return destination.identity();
  }

  LocalDestination destination() {
    return destination;
  }

  InetAddress address() {
    return address;
  }

  Optional<ListeningSocket> listening() {
    return listening;
  }

  Optional<InetSocketAddress> peer() {
    return peer;
  }
}
