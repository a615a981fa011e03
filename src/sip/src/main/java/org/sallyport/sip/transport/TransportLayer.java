package org.sallyport.sip.transport;

import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.channels.UnsupportedAddressTypeException;
import java.text.ParseException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.concurrent.Threads;
import org.sallyport.core.history.BoundedMap;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.ServletAddress;
import org.sallyport.core.net.Transport;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.time.TimeSource;
import org.sallyport.sigcomp.Endpoint;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.SipMessageParser;
import org.sallyport.tls.NodeTls;

/**
 * The sockets of one node. A message leaves from exactly the address and port that its flow names.
 */
public final class TransportLayer implements MessageTransport, AutoCloseable {
  private static final Logger LOG = System.getLogger(TransportLayer.class.getName());

  private static final int UDP_BUFFER = 4 * 1024 * 1024;
  private static final int BACKLOG = 1024;
  private static final int BURST = 64;

  /** For this long after a connection has failed to open, large requests there stay on UDP. */
  private static final Duration TCP_RETRY = Duration.ofMinutes(5);

  private static final int MAX_UNREACHABLE = 20_000;
  private static final long SWEEP_MS = 500;

  /** In a storm, datagrams are left to gather: waking for each costs more than refusing it. */
  private static final long GATHER_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

  private final TimeSource time;
  private final MessageReceiver receiver;
  private final SigcompLayer sigcomp;
  private final Selector selector = Selector.open();
  private final Thread thread;
  private final ByteBuffer buffer = ByteBuffer.allocate(65_536);
  private final Map<InetSocketAddress, DatagramChannel> datagrams = new ConcurrentHashMap<>();
  private final Map<InetSocketAddress, ServerSocketChannel> listening = new ConcurrentHashMap<>();
  private final TcpConnections connections = new TcpConnections();
  private final BoundedMap<Flow, Long> failedAt = new BoundedMap<>(MAX_UNREACHABLE);
  private final List<SelectionKey> paused = new ArrayList<>();
  private volatile @Nullable StreamServer tls;
  private volatile @Nullable StreamClient tlsClient;
  private volatile @Nullable LoopbackTransport loopback;
  private volatile NodeTls nodeTls = NodeTls.NONE;
  private volatile boolean open = true;

  /** Whether the last round found only datagrams, and took them all. */
  private boolean drained;

  public TransportLayer(String name, TimeSource time, MessageReceiver receiver) throws IOException {
    this.time = time;
    this.receiver = receiver;
    sigcomp = new SigcompLayer(receiver);
    thread = Threads.named(name + "-io").newThread(this::serve);
    thread.start();
  }

  public void listen(InetSocketAddress local, Transport transport) throws IOException {
    if (transport == Transport.TLS) {
      throw new IllegalArgumentException("TLS needs a certificate: use listenTls");
    }
    bind(local, transport);
  }

  public void listenTls(InetSocketAddress local, StreamServer server) throws IOException {
    if (tls != null && !server.equals(tls)) {
      throw new IllegalArgumentException("a node has one TLS server for all its addresses");
    }
    tls = server;
    bind(local, Transport.TLS);
  }

  private void bind(InetSocketAddress local, Transport transport) throws IOException {
    try {
      if (transport == Transport.UDP) {
        DatagramChannel channel = DatagramChannel.open(TcpConnection.family(local));
        channel.configureBlocking(false).register(selector, SelectionKey.OP_READ, local);
        channel.setOption(StandardSocketOptions.SO_RCVBUF, UDP_BUFFER).bind(local);
        datagrams.put(local, channel);
      } else {
        ServerSocketChannel channel = ServerSocketChannel.open(TcpConnection.family(local));
        SelectionKey key =
            channel
                .configureBlocking(false)
                .register(selector, 0, transport == Transport.TLS ? tls : local);
        channel.setOption(StandardSocketOptions.SO_REUSEADDR, true).bind(local, BACKLOG);
        key.interestOps(SelectionKey.OP_ACCEPT);
        listening.put(local, channel);
      }
      selector.wakeup();
    } catch (IOException e) {
      throw new IOException(
          "Cannot listen on "
              + transport
              + " "
              + Addresses.hostPort(local)
              + ": "
              + e.getMessage()
              + ".",
          e);
    }
  }

  /** Lets the other nodes of the process reach this UDP port without its socket. */
  public void attach(InetSocketAddress port, LoopbackTransport shared) {
    loopback = shared;
    shared.attach(port, receiver);
  }

  @Override
  public void send(Flow flow, SipMessage message, boolean compress, Runnable onFailure) {
    MessageReceiver neighbour = neighbour(flow);
    if (neighbour == null) {
      write(flow, message.octets(), compress, onFailure);
    } else if (!neighbour.received(message, flow.reversed())) {
      onFailure.run();
    }
  }

  @Override
  public boolean isLoopback(Flow flow) {
    return neighbour(flow) != null;
  }

  @Override
  public Runnable onClose(Flow flow, Runnable listener) {
    TcpConnection connection = connections.get(flow);
    if (connection == null) {
      listener.run();
      return () -> {};
    }
    return connection.onClose(listener);
  }

  @Override
  public void stopConnecting(Flow flow) {
    Optional.ofNullable(connections.get(flow)).ifPresent(TcpConnection::stopConnecting);
  }

  @Override
  public boolean mayConnect(Flow flow) {
    return failedAt.get(flow).filter(at -> time.nanoTime() - at < TCP_RETRY.toNanos()).isEmpty();
  }

  private @Nullable MessageReceiver neighbour(Flow flow) {
    LoopbackTransport shared = loopback;
    return shared == null ? null : shared.farEnd(flow);
  }

  private void write(Flow flow, byte[] message, boolean compress, Runnable onFailure) {
    try {
      if (flow.transport() == Transport.TCP) {
        connection(flow).send(message, compress, onFailure);
        return;
      }
      StreamClient client = tlsClient;
      if (flow.isOurTls() && client != null) {
        client.send(flow, message, receiver, onFailure);
        return;
      }
      if (flow.transport() == Transport.TLS) {
        StreamServer server = tls;
        if (server == null) {
          throw new IOException("no port takes TLS");
        }
        server.send(flow, message, onFailure);
        return;
      }
      DatagramChannel channel = datagrams.get(flow.local());
      if (channel == null) {
        throw new IOException("no socket has that port");
      }
      channel.send(
          ByteBuffer.wrap(compress ? sigcomp.datagram(flow, message) : message), flow.remote());
    } catch (IOException | Refusal | UnsupportedAddressTypeException e) {
      LOG.log(Level.DEBUG, () -> "Cannot send on " + flow + ": " + e);
      onFailure.run();
    }
  }

  public void connectTlsBy(StreamClient client) {
    tlsClient = client;
  }

  public void protectBy(NodeTls betweenNodes) {
    nodeTls = betweenNodes;
  }

  /** Resets a connection that the peer had with the last machine to hold our address. */
  public void resetStale(Flow flow) {
    try {
      ServerSocketChannel port = listening.get(flow.local());
      if (port != null) {
        port.setOption(StandardSocketOptions.SO_REUSEPORT, true);
      }
      TcpConnection.resetStale(flow);
    } catch (IOException e) {
      LOG.log(Level.DEBUG, () -> "No reset on " + flow + ", which may be connected again: " + e);
    }
  }

  public void compressBy(SigcompPolicy compression) {
    sigcomp.use(compression);
  }

  @Override
  public Optional<SigcompPolicy> compressionOn(Flow flow) {
    return sigcomp.on(flow);
  }

  public void limitPerAddress(int limit) {
    connections.limitPerAddress(limit);
  }

  public void disconnect(Flow flow) {
    TcpConnection connection = connections.get(flow);
    if (connection != null) {
      connection.abort();
    }
  }

  public void disconnectFrom(InetAddress host) {
    connections.abortTo(host);
  }

  private synchronized TcpConnection connection(Flow flow) throws IOException, Refusal {
    TcpConnection connection = connections.get(flow);
    if (connection == null) {
      // An answer follows its request's connection, or none: a server port connects to nobody.
      if (listening.containsKey(flow.local())) {
        throw new IOException("the connection has closed");
      }
      connections.requireRoom(flow);
      connection = add(flow, TcpConnection.connect(flow), false);
    }
    return connection;
  }

  private TcpConnection add(Flow flow, SocketChannel channel, boolean isAccepted)
      throws IOException {
    TcpConnection connection =
        new TcpConnection(
            flow,
            channel,
            time,
            receiver,
            sigcomp,
            closed -> {
              connections.remove(flow, closed);
              if (!closed.hasOpened()) {
                failedAt.put(flow, time.nanoTime());
              }
            });
    // Locked, so that nothing is sent before its TLS is in place.
    synchronized (connection) {
      connections.add(flow, connection);
      connection.register(selector, nodeTls.engine(flow, isAccepted));
    }
    return connection;
  }

  private void serve() {
    long sweptAt = time.nanoTime();
    while (open) {
      try {
        drained = true;
        selector.select(this::ready, SWEEP_MS);
        if (drained && receiver.isInStorm()) {
          LockSupport.parkNanos(GATHER_NANOS);
        }
        long now = time.nanoTime();
        if (now - sweptAt > TimeUnit.MILLISECONDS.toNanos(SWEEP_MS)) {
          sweptAt = now;
          connections.sweep(now, receiver::needs);
          paused.forEach(key -> key.interestOps(SelectionKey.OP_ACCEPT));
          paused.clear();
          Optional.ofNullable(tls).ifPresent(StreamServer::sweep);
        }
      } catch (IOException | RuntimeException e) {
        LOG.log(Level.ERROR, "A socket failed", e);
      }
    }
  }

  private void ready(SelectionKey key) {
    drained &= key.channel() instanceof DatagramChannel;
    try {
      if (key.attachment() instanceof Selectable connection) {
        connection.ready(buffer);
      } else if (key.attachment() instanceof StreamServer server) {
        SocketChannel channel = next(key);
        if (channel != null) {
          server.accept(channel, selector, receiver);
        }
      } else if (key.channel() instanceof DatagramChannel channel) {
        receive(channel, (InetSocketAddress) key.attachment());
      } else {
        accept(next(key), (InetSocketAddress) key.attachment());
      }
    } catch (IOException e) {
      LOG.log(Level.DEBUG, "A socket failed", e);
    }
  }

  private void receive(DatagramChannel channel, InetSocketAddress local) throws IOException {
    for (int i = 0; i < BURST; i++) {
      InetSocketAddress remote = (InetSocketAddress) channel.receive(buffer.clear());
      if (remote == null) {
        return;
      }
      if (ServletAddress.is(remote.getAddress())) {
        continue; // It is forged.
      }
      Flow flow = new Flow(Transport.UDP, local, remote);
      int end = buffer.position();
      int start = SipMessageParser.skipLineEnds(buffer.array(), 0, end);
      try {
        if (end > 0 && Endpoint.isSigcomp(buffer.get(0))) {
          Optional<byte[]> nack = sigcomp.receive(Arrays.copyOf(buffer.array(), end), flow);
          nack.ifPresent(octets -> write(flow, octets, false, () -> {}));
        } else if (Stun.isIn(buffer, end)) {
          Stun.answer(buffer, remote)
              .filter(any -> receiver.needs(flow))
              .ifPresent(octets -> write(flow, octets, false, () -> {}));
        } else if (start < end && !isKeepAlive(start, end)) {
          receiver.received(SipMessageParser.datagram(buffer.array(), start, end), flow);
        }
      } catch (ParseException e) {
        receiver.dropped(flow, StreamFramer.notSip(e));
      } catch (Refusal refusal) {
        receiver.dropped(flow, refusal);
      }
    }
    drained = false;
  }

  /** Beside CRLF and STUN, phones keep a NAT open with zeros or spaces. */
  private boolean isKeepAlive(int start, int end) {
    for (int i = start; i < end; i++) {
      if (Byte.toUnsignedInt(buffer.get(i)) > ' ') {
        return false;
      }
    }
    return true;
  }

  /**
   * Out of file descriptors, the port would be ready for ever. So it rests until the next sweep.
   */
  private @Nullable SocketChannel next(SelectionKey port) {
    try {
      return ((ServerSocketChannel) port.channel()).accept();
    } catch (IOException e) {
      LOG.log(Level.WARNING, () -> "Cannot accept a connection: " + e.getMessage() + ".");
      paused.add(port.interestOps(0));
      return null;
    }
  }

  private void accept(@Nullable SocketChannel channel, InetSocketAddress local) throws IOException {
    if (channel == null) {
      return;
    }
    Flow flow = new Flow(Transport.TCP, local, (InetSocketAddress) channel.getRemoteAddress());
    try {
      connections.requireRoom(flow);
      add(flow, channel, true);
    } catch (Refusal tooMany) {
      receiver.dropped(flow, tooMany);
      channel.close();
    }
  }

  @Override
  public void close() {
    Optional.ofNullable(loopback).ifPresent(shared -> shared.detach(receiver));
    open = false;
    selector.wakeup();
    try {
      thread.join();
      connections.abortAll();
      Optional.ofNullable(tls).ifPresent(StreamServer::close);
      Optional.ofNullable(tlsClient).ifPresent(StreamClient::close);
      for (SelectionKey key : selector.keys()) {
        key.channel().close();
      }
      selector.close();
    } catch (IOException e) {
      LOG.log(Level.WARNING, "A socket did not close", e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
