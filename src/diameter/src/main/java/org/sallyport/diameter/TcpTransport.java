package org.sallyport.diameter;

import java.io.Closeable;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jdiameter.client.api.controller.IPeer;
import org.jdiameter.client.api.io.IConnection;
import org.jdiameter.client.api.io.IConnectionListener;
import org.jdiameter.client.api.parser.IMessageParser;
import org.jdiameter.common.api.concurrent.IConcurrentFactory;
import org.jdiameter.server.api.io.INetworkConnectionListener;
import org.jdiameter.server.api.io.INetworkGuard;
import org.jdiameter.server.api.io.ITransportLayerFactory;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.reason.Refusal;

/** jDiameter's transport layer, replaced so that we decide who may connect and own each socket. */
public final class TcpTransport implements ITransportLayerFactory, INetworkGuard {
  private static final Logger LOG = System.getLogger(TcpTransport.class.getName());
  static final int MAX_CONNECTIONS = 256;
  static final int MAX_FROM_ONE_ADDRESS = 64;
  private static final int ACCEPT_RETRY_MS = 100;

  private final NodeConfiguration configuration;
  private final Application<?> application;
  private final IConcurrentFactory threads;
  private final IMessageParser parser;
  private final List<INetworkConnectionListener> listeners = new CopyOnWriteArrayList<>();
  private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
  private final Set<TcpConnection> watched = ConcurrentHashMap.newKeySet();
  volatile MessageObserver observer = (message, from, to) -> {};
  volatile Journal journal =
      (who, refusal) -> LOG.log(Level.INFO, () -> refusal.reason().code() + ": " + refusal.text());
  volatile Consumer<DisconnectCause> disconnectListener = cause -> {};

  /** Why a client's last attempt to connect failed. Empty if it did not. */
  volatile String lastFailure = "";

  private volatile boolean closed;

  public TcpTransport(
      NodeConfiguration configuration, IConcurrentFactory threads, IMessageParser parser) {
    this.configuration = configuration;
    this.application = configuration.application();
    this.threads = threads;
    this.parser = parser;
  }

  NodeConfiguration configuration() {
    return configuration;
  }

  IMessageParser parser() {
    return parser;
  }

  /** Our own address, unless the peer cannot be reached from it. */
  Optional<InetAddress> sourceFor(InetSocketAddress remote) {
    InetAddress own = configuration.address();
    boolean sameFamily = own.getAddress().length == remote.getAddress().getAddress().length;
    return sameFamily && !own.isLoopbackAddress() && !own.isAnyLocalAddress()
        ? Optional.of(own)
        : Optional.empty();
  }

  void spawn(String name, Runnable work) {
    threads.getThread(configuration.threadPrefix() + name, work).start();
  }

  void track(Socket socket) throws SocketException {
    sockets.add(socket);
    if (closed) {
      close(socket);
      throw new SocketException("The Diameter node is closed");
    }
  }

  void close(Closeable socket) {
    if (socket instanceof Socket tracked) {
      sockets.remove(tracked);
    }
    try {
      socket.close();
    } catch (IOException e) {
      LOG.log(Level.DEBUG, "A Diameter socket did not close cleanly.", e);
    }
  }

  void watch(TcpConnection connection) {
    watched.add(connection);
  }

  /** The far end of a connection, if that is one of this node's. */
  Optional<TcpConnection> connectionJoinedTo(TcpConnection other) {
    return watched.stream().filter(other::isJoinedTo).findFirst();
  }

  void closeSlowConnections() {
    watched.removeIf(connection -> connection.isNetworkInitiated() && !connection.isConnected());
    watched.forEach(TcpConnection::closeIfSlow);
  }

  /**
   * Who a refusal is filed under: the server that we connect to, or else the Origin-Host of the
   * peer.
   */
  String nameOf(IPeer peer) {
    return configuration.peer().map(TcpConnection::host).orElseGet(() -> peer.getUri().getFQDN());
  }

  void closeAll() {
    closed = true;
    destroy();
    sockets.forEach(this::close);
  }

  /** The new connection is counted already. */
  private boolean isWithinLimits(InetAddress source) {
    long own = sockets.stream().filter(socket -> source.equals(socket.getInetAddress())).count();
    boolean within = own <= MAX_FROM_ONE_ADDRESS && sockets.size() <= MAX_CONNECTIONS;
    if (!within) {
      journal.refused(
          Addresses.text(source),
          new Refusal(
              application.reason(Fault.TOO_MANY_CONNECTIONS),
              "The "
                  + application.serverName()
                  + " takes "
                  + MAX_FROM_ONE_ADDRESS
                  + " connections from one address, and "
                  + MAX_CONNECTIONS
                  + " in all."));
    }
    return within;
  }

  private void accept(NodeConfiguration.ListeningSocket listening) {
    while (!listening.socket().isClosed()) {
      try {
        Socket socket = listening.socket().accept();
        track(socket);
        if (listening.admits().test(socket.getInetAddress())
            && isWithinLimits(socket.getInetAddress())) {
          TcpConnection connection =
              new TcpConnection(this, (InetSocketAddress) socket.getRemoteSocketAddress(), socket);
          listeners.forEach(listener -> listener.newNetworkConnection(connection));
          connection.startReading();
        } else {
          close(socket);
        }
      } catch (IOException e) {
        LOG.log(Level.DEBUG, () -> "No Diameter connection was accepted: " + e);
        // Out of file descriptors, accept fails at once and for as long as that lasts.
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(ACCEPT_RETRY_MS));
      }
    }
  }

  @Override
  public IConnection createConnection(
      InetAddress remote,
      IConcurrentFactory factory,
      int remotePort,
      InetAddress local,
      int localPort,
      String securityRef) {
    return new TcpConnection(
        this, configuration.peer().orElse(new InetSocketAddress(remote, remotePort)), new Socket());
  }

  @Override
  public IConnection createConnection(
      InetAddress remote,
      IConcurrentFactory factory,
      int remotePort,
      InetAddress local,
      int localPort,
      IConnectionListener listener,
      String securityRef) {
    IConnection connection =
        createConnection(remote, factory, remotePort, local, localPort, securityRef);
    connection.addConnectionListener(listener);
    return connection;
  }

  @Override
  public INetworkGuard createNetworkGuard(InetAddress[] addresses, int port) {
    configuration.listening().ifPresent(listening -> spawn("acceptor", () -> accept(listening)));
    return this;
  }

  @Override
  public INetworkGuard createNetworkGuard(
      InetAddress[] addresses, int port, INetworkConnectionListener listener) {
    addListener(listener);
    return createNetworkGuard(addresses, port);
  }

  @Override
  public INetworkGuard createNetworkGuard(InetAddress address, int port) {
    return createNetworkGuard(new InetAddress[] {address}, port);
  }

  @Override
  public INetworkGuard createNetworkGuard(
      InetAddress address, int port, INetworkConnectionListener listener) {
    return createNetworkGuard(new InetAddress[] {address}, port, listener);
  }

  @Override
  public void addListener(INetworkConnectionListener listener) {
    listeners.add(listener);
  }

  @Override
  public void remListener(INetworkConnectionListener listener) {
    listeners.remove(listener);
  }

  /** Stops accepting. Open connections stay, for their DPR. */
  @Override
  public void destroy() {
    configuration.listening().ifPresent(listening -> close(listening.socket()));
  }

  @Override
  public boolean isWrapperFor(Class<?> type) {
    return false;
  }

  @Override
  public <T> @Nullable T unwrap(Class<T> type) {
    return null;
  }
}
