package org.sallyport.diameter;

import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import org.jdiameter.api.IllegalDiameterStateException;
import org.jdiameter.api.InternalException;
import org.jdiameter.api.PeerState;
import org.jdiameter.client.api.controller.IPeer;
import org.sallyport.core.net.PeerStatus;
import org.sallyport.core.net.SocketProtection;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.time.TimeSource;

/**
 * A node that connects to one server: in the background, and again whenever the connection is lost.
 * Requests go both ways on it.
 */
public final class DiameterClient<C extends Command> implements ClientConnection {
  /**
   * @param identity ours; a server takes one connection from each host name
   * @param address ours, or the wildcard for whichever reaches the server
   * @param server a name is looked up at each attempt to connect
   * @param timeout how long an answer may take
   * @param serverRealm the Destination-Realm, if not that of the CEA, as when a relay is in between
   * @param aliases further names that a request for us may have as its Destination-Host
   */
  public record Options(
      DiameterIdentity identity,
      InetAddress address,
      InetSocketAddress server,
      Duration timeout,
      Optional<String> serverRealm,
      Set<String> aliases,
      SocketProtection protection) {
    public Options(
        DiameterIdentity identity,
        InetAddress address,
        InetSocketAddress server,
        Duration timeout) {
      this(identity, address, server, timeout, Optional.empty(), Set.of(), SocketProtection.NONE);
    }
  }

  private static final Logger LOG = System.getLogger(DiameterClient.class.getName());

  private final Options options;
  private final ReconnectDelay delay;
  private final String serverName;
  private final String name;
  private final Node<C> node;
  private final IPeer server;
  private volatile boolean closed;

  /** Why the server has sent a DPR, until it is connected again. */
  private volatile Optional<DisconnectCause> disconnectCause = Optional.empty();

  private DiameterClient(
      Application<C> application, Options options, RequestHandler<C> handler, TimeSource time) {
    this.options = options;
    this.delay = new ReconnectDelay(time);
    this.serverName = application.serverName();
    this.name = "The " + serverName + " at " + TcpConnection.text(options.server());
    this.node =
        new Node<>(
            application,
            NodeConfiguration.initiator(
                    application,
                    time,
                    new LocalDestination(options.identity(), options.aliases()),
                    options.address(),
                    options.server())
                .protectedBy(options.protection()),
            options.timeout(),
            handler);
    this.server = node.peers().get(0);
  }

  /** Returns at once, whether or not the server is there. */
  public static <C extends Command> DiameterClient<C> start(
      Application<C> application, Options options, RequestHandler<C> handler, TimeSource time) {
    DiameterClient<C> client = new DiameterClient<>(application, options, handler, time);
    client.server.addPeerStateListener(client::logState);
    client.node.onDisconnectRequest(client::disconnectRequested);
    client.node.start();
    client.node.scheduler().every(Duration.ofSeconds(1), client::reconnect);
    return client;
  }

  /** RFC 6733 8.8. */
  public String newSessionId() {
    return node.newSessionId();
  }

  /**
   * Does not block. The future fails with a {@link DiameterException} if no usable answer comes. It
   * may complete on one of the node's threads, so do not block in what follows it.
   */
  public <T> CompletableFuture<T> send(Request<C, T> request) {
    if (!isConnected()) {
      delay.requestFailed();
      return DiameterException.failed(
          DiameterException.Kind.UNREACHABLE, name + " is not connected.");
    }
    return node.send(server, out -> out.put(BaseAvp.DESTINATION_REALM, serverRealm()), request);
  }

  @Override
  public PeerStatus status() {
    boolean connected = isConnected();
    return new PeerStatus(
        TcpConnection.text(options.server()),
        connected,
        connected ? "requests go to the realm " + serverRealm() : whyNotConnected());
  }

  /** Tells it of each message and connection that is refused from now on. */
  public void reportTo(Journal journal) {
    node.reportTo(journal);
  }

  /** While it is connected to this server of the same process, messages may pass in memory. */
  public void loopBackTo(DiameterServer<C> local, BooleanSupplier isOn) {
    node.loopBackTo(local.node, isOn);
  }

  public void observeWith(MessageObserver observer) {
    node.observeWith(observer);
  }

  @Override
  public boolean isConnected() {
    return !closed && Node.isOpen(server);
  }

  @Override
  public void close() {
    closed = true;
    node.close();
  }

  /** jDiameter reconnects by itself, except after a DPR whose cause is not REBOOTING. */
  private void reconnect() {
    if (!closed && server.getState(PeerState.class) == PeerState.DOWN && delay.hasPassed()) {
      try {
        server.connect();
      } catch (InternalException | IOException | IllegalDiameterStateException e) {
        LOG.log(Level.DEBUG, "The " + serverName + " was not dialled.", e);
      }
    }
  }

  private void disconnectRequested(DisconnectCause cause) {
    delay.start(cause);
    disconnectCause = Optional.of(cause);
  }

  private String serverRealm() {
    return options
        .serverRealm()
        .orElseGet(
            () -> Objects.requireNonNullElse(server.getRealmName(), options.identity().realm()));
  }

  private String whyNotConnected() {
    String failure = node.lastFailure();
    return failure.isEmpty()
        ? disconnectCause
            .map(cause -> "it has disconnected with the cause " + cause)
            .orElse("it does not answer")
        : failure;
  }

  private void logState(PeerState before, PeerState after) {
    if (after == PeerState.OKAY) {
      disconnectCause = Optional.empty();
      LOG.log(Level.INFO, () -> name + " is connected.");
    } else if (before == PeerState.OKAY && !closed) {
      String what =
          delay.hasPassed()
              ? " has gone away; dialling it until it is back."
              : " is left alone for a while: " + whyNotConnected() + ".";
      LOG.log(Level.WARNING, () -> name + what);
    }
  }
}
