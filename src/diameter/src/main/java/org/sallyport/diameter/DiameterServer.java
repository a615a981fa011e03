package org.sallyport.diameter;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.jdiameter.client.api.controller.IPeer;
import org.sallyport.core.net.SocketProtection;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.time.TimeSource;

/** A node that accepts connections from clients. Requests go both ways on each. */
public final class DiameterServer<C extends Command> implements AutoCloseable {
  /**
   * @param admits who may connect; it is asked once for each connection
   * @param timeout how long an answer may take
   */
  public record Options(
      DiameterIdentity identity,
      InetSocketAddress address,
      Predicate<InetAddress> admits,
      Duration timeout,
      SocketProtection protection) {
    public Options(
        DiameterIdentity identity,
        InetSocketAddress address,
        Predicate<InetAddress> admits,
        Duration timeout) {
      this(identity, address, admits, timeout, SocketProtection.NONE);
    }
  }

  final Node<C> node;
  private final int port;

  private DiameterServer(Node<C> node, int port) {
    this.node = node;
    this.port = port;
  }

  /**
   * @throws IOException if the port cannot be bound
   */
  public static <C extends Command> DiameterServer<C> start(
      Application<C> application, Options options, RequestHandler<C> handler, TimeSource time)
      throws IOException {
    ServerSocket socket = bind(options.address());
    NodeConfiguration configuration =
        NodeConfiguration.responder(
                application,
                time,
                options.identity(),
                new NodeConfiguration.ListeningSocket(socket, options.admits()))
            .protectedBy(options.protection());
    Node<C> node = new Node<>(application, configuration, options.timeout(), handler);
    node.start();
    return new DiameterServer<>(node, socket.getLocalPort());
  }

  private static ServerSocket bind(InetSocketAddress address) throws IOException {
    ServerSocket socket = new ServerSocket();
    try {
      socket.setReuseAddress(true);
      socket.bind(address, TcpTransport.MAX_CONNECTIONS);
      return socket;
    } catch (IOException e) {
      socket.close();
      throw e;
    }
  }

  /** Tells it of each message and connection that is refused from now on. */
  public void reportTo(Journal journal) {
    node.reportTo(journal);
  }

  public int port() {
    return port;
  }

  /** RFC 6733 8.8. */
  public String newSessionId() {
    return node.newSessionId();
  }

  /**
   * Sends to that client or, if it does not answer, to another of its cluster. Otherwise like
   * {@link DiameterClient#send}.
   *
   * @param role what the failure calls the client, if it is not connected
   */
  public <T> CompletableFuture<T> send(
      String role, DiameterIdentity client, Request<C, T> request) {
    Predicate<IPeer> isNamed = peer -> peer.getUri().getFQDN().equalsIgnoreCase(client.host());
    List<IPeer> candidates =
        node.peers().stream()
            .filter(Node::isOpen)
            .filter(isNamed.or(peer -> client.sharesPoolWith(peer.getUri().getFQDN())))
            .sorted(Comparator.comparing(peer -> !isNamed.test(peer)))
            .toList();
    if (candidates.isEmpty()) {
      return DiameterException.failed(
          DiameterException.Kind.UNREACHABLE,
          "The " + role + " " + client.host() + " is not connected.");
    }
    try {
      return Failover.send(
          candidates,
          peer -> {
            String host = isNamed.test(peer) ? client.host() : peer.getUri().getFQDN();
            return node.send(
                peer,
                out ->
                    out.put(BaseAvp.DESTINATION_HOST, host)
                        .put(BaseAvp.DESTINATION_REALM, client.realm()),
                request);
          },
          Set.of(DiameterException.Kind.UNREACHABLE, DiameterException.Kind.TIMEOUT));
    } finally {
      ThreadLocals.dropIdentifiers(); // An operator's call comes on an HTTP worker.
    }
  }

  @Override
  public void close() {
    node.close();
  }
}
