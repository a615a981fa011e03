package org.sallyport.diameter;

import java.net.InetSocketAddress;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import org.sallyport.core.net.PeerStatus;

/**
 * Connections to servers that can stand in for each other. A request goes to the first that is
 * there.
 */
public final class PeerPool<P extends ClientConnection> implements AutoCloseable {
  /** A server that is merely slow may yet act on a request, after a later one for the same user. */
  private static final Set<DiameterException.Kind> GONE =
      Set.of(DiameterException.Kind.UNREACHABLE);

  private final Function<InetSocketAddress, P> connect;
  private final String whenEmpty;
  private final Map<InetSocketAddress, P> connections = new LinkedHashMap<>();
  private volatile List<P> inOrder = List.of();
  private boolean closed;

  /**
   * @param whenEmpty what a request fails with while no server has been named
   */
  public PeerPool(Function<InetSocketAddress, P> connect, String whenEmpty) {
    this.connect = connect;
    this.whenEmpty = whenEmpty;
  }

  /** Uses these servers, best first. Those that were named before come after them. */
  public synchronized void prefer(List<InetSocketAddress> servers) {
    if (!closed) {
      List<P> first =
          servers.stream().map(server -> connections.computeIfAbsent(server, connect)).toList();
      inOrder = Stream.concat(first.stream(), connections.values().stream()).distinct().toList();
    }
  }

  public <T> CompletableFuture<T> send(Function<P, CompletableFuture<T>> request) {
    List<P> peers = inOrder;
    return peers.isEmpty()
        ? DiameterException.failed(DiameterException.Kind.UNREACHABLE, whenEmpty)
        : Failover.send(peers, request, GONE);
  }

  /** Best first. */
  public List<PeerStatus> status() {
    return inOrder.stream().map(ClientConnection::status).toList();
  }

  public boolean isConnected() {
    return inOrder.stream().anyMatch(ClientConnection::isConnected);
  }

  @Override
  public synchronized void close() {
    closed = true;
    connections.values().forEach(ClientConnection::close);
  }
}
