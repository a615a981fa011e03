package org.sallyport.sip.transport;

import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.Inet6Address;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.ByteChannel;
import java.nio.channels.CancelledKeyException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.net.Flow;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.time.TimeSource;
import org.sallyport.sigcomp.Endpoint;
import org.sallyport.sip.SipReason;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.tls.NodeTls;

/** One TCP connection, accepted or opened by us. */
final class TcpConnection implements Selectable {
  private static final Logger LOG = System.getLogger(TcpConnection.class.getName());
  private static final Duration CONNECT_LIMIT = Duration.ofSeconds(4);

  /** For the first message, and for the rest of any message that has begun. */
  private static final Duration MESSAGE_LIMIT = Duration.ofSeconds(32);

  private static final int MAX_UNSENT = 64;

  /** A node's messages are those of many phones, and gather during the handshake. */
  private static final int MAX_UNSENT_TO_NODE = 4096;

  private static final byte[] PONG = {'\r', '\n'};

  private record Unsent(ByteBuffer octets, Runnable onFailure) {}

  private final Flow flow;
  private final SocketChannel channel;
  private final TimeSource time;
  private final MessageReceiver receiver;
  private final SigcompLayer sigcomp;
  private final Consumer<TcpConnection> onClose;
  private final StreamFramer framer = new StreamFramer();
  private final Deque<Unsent> unsent = new ArrayDeque<>(2);
  private final List<Runnable> closeListeners = new ArrayList<>(0);
  private @Nullable SelectionKey key;
  private @Nullable NodeStream tls;
  private boolean hasOpened;

  /** The first octet, ours or the peer's, decides whether all is SigComp (RFC 5049 5). */
  private boolean begun;

  private @Nullable SigcompStream compressed;
  private long waitingSince;
  private boolean waiting = true;

  TcpConnection(
      Flow flow,
      SocketChannel channel,
      TimeSource time,
      MessageReceiver receiver,
      SigcompLayer sigcomp,
      Consumer<TcpConnection> onClose) {
    this.flow = flow;
    this.channel = channel;
    this.receiver = receiver;
    this.sigcomp = sigcomp;
    this.onClose = onClose;
    this.time = time;
    waitingSince = time.nanoTime();
  }

  static StandardProtocolFamily family(InetSocketAddress address) {
    return address.getAddress() instanceof Inet6Address
        ? StandardProtocolFamily.INET6
        : StandardProtocolFamily.INET;
  }

  static SocketChannel connect(Flow flow) throws IOException {
    SocketChannel channel = SocketChannel.open(family(flow.local()));
    try {
      // All phones share a few port_pc.
      channel
          .setOption(StandardSocketOptions.SO_REUSEADDR, true)
          .bind(flow.local())
          .configureBlocking(false);
      channel.connect(flow.remote());
      return channel;
    } catch (IOException | RuntimeException e) {
      channel.close();
      throw e;
    }
  }

  /**
   * @param engine present between two nodes
   */
  synchronized void register(Selector selector, Optional<SSLEngine> engine) throws IOException {
    try {
      tls = engine.isPresent() ? new NodeStream(engine.get(), channel) : null;
      channel.setOption(StandardSocketOptions.TCP_NODELAY, true).configureBlocking(false);
      key =
          channel.register(
              selector,
              channel.isConnected() ? SelectionKey.OP_READ : SelectionKey.OP_CONNECT,
              this);
      hasOpened = channel.isConnected();
      selector.wakeup();
    } catch (IOException e) {
      close();
      throw e;
    }
  }

  /** Returns what removes the listener. */
  synchronized Runnable onClose(Runnable listener) {
    if (!channel.isOpen()) {
      listener.run();
      return () -> {};
    }
    closeListeners.add(listener);
    return () -> removeCloseListener(listener);
  }

  private synchronized void removeCloseListener(Runnable listener) {
    closeListeners.remove(listener);
  }

  /**
   * Has the peer give up a connection that it had with another machine. It answers our SYN with an
   * ACK, and our kernel answers that with a reset (RFC 9293 3.5.1).
   */
  static void resetStale(Flow flow) throws IOException {
    try (SocketChannel probe = SocketChannel.open(family(flow.local()))) {
      probe
          .setOption(StandardSocketOptions.SO_REUSEADDR, true)
          .setOption(StandardSocketOptions.SO_REUSEPORT, true)
          .setOption(StandardSocketOptions.SO_LINGER, 0)
          .bind(flow.local())
          .configureBlocking(false);
      probe.connect(flow.remote());
    }
  }

  synchronized void stopConnecting() {
    if (channel.isConnectionPending()) {
      close();
    }
  }

  /** False for one of ours that the peer has not accepted. */
  synchronized boolean hasOpened() {
    return hasOpened;
  }

  synchronized void send(byte[] message, boolean compress, Runnable onFailure) {
    if (!begun && compress && sigcomp.on(flow).isPresent()) {
      compressed = new SigcompStream(sigcomp, flow);
    }
    begun = true;
    write(compressed == null ? message : compressed.wrap(message), onFailure);
  }

  private void write(byte[] octets, Runnable onFailure) {
    unsent.add(new Unsent(ByteBuffer.wrap(octets), onFailure));
    try {
      if (unsent.size() > (tls == null ? MAX_UNSENT : MAX_UNSENT_TO_NODE)) {
        drop(new Refusal(SipReason.SLOW_PEER, "The peer does not read from its connection."));
      } else if (!channel.isConnectionPending()) {
        flush();
      }
    } catch (IOException | CancelledKeyException e) {
      close();
    }
  }

  @Override
  public synchronized void ready(ByteBuffer buffer) {
    try {
      if (channel.isConnectionPending() && !channel.finishConnect()) {
        return;
      }
      flush();
      if (stream().read(buffer.clear()) < 0) {
        close();
        return;
      }
      consume(buffer.flip());
      if (tls != null) {
        flush(); // The read may have moved the handshake on.
      }
    } catch (SSLException e) {
      drop(
          new Refusal(
              SipReason.UNTRUSTED_PEER, NodeTls.unproven(flow.remote().getAddress()) + "."));
    } catch (IOException | CancelledKeyException e) {
      close();
    } catch (Refusal refusal) {
      drop(refusal);
    }
  }

  /**
   * @param spare true if it may not stay idle either
   * @param tight true if it may not hold memory
   * @return the octets that it holds
   */
  synchronized int expire(long now, boolean spare, boolean tight) {
    long waited = now - waitingSince;
    int held = compressed == null ? framer.heldOctets() : compressed.heldOctets();
    for (Unsent message : unsent) {
      held += message.octets().capacity();
    }
    if (channel.isConnectionPending() && waited > CONNECT_LIMIT.toNanos()) {
      close();
    } else if ((waiting || spare) && waited > MESSAGE_LIMIT.toNanos()) {
      drop(
          new Refusal(
              SipReason.SLOW_PEER,
              "No whole message came within " + MESSAGE_LIMIT.toSeconds() + " s."));
    } else if (tight && held > 0) {
      drop(
          new Refusal(
              SipReason.SLOW_PEER, "Slow connections hold too much memory, and this is one."));
    }
    return held;
  }

  /** Ends with a reset, which leaves no state behind to hinder the next use of the same ports. */
  synchronized void abort() {
    try {
      channel.setOption(StandardSocketOptions.SO_LINGER, 0);
    } catch (IOException e) {
      LOG.log(Level.DEBUG, "The connection had closed already", e);
    }
    close();
  }

  private void consume(ByteBuffer octets) throws Refusal {
    if (!begun && octets.hasRemaining()) {
      begun = true;
      if (Endpoint.isSigcomp(octets.get(0))) {
        sigcomp.require(flow);
        compressed = new SigcompStream(sigcomp, flow);
      }
    }
    if (compressed != null) {
      progressed(
          compressed.feed(octets, back -> write(back, () -> {})), compressed.heldOctets() > 0);
      return;
    }
    List<SipMessage> messages = framer.feed(octets);
    messages.forEach(message -> receiver.received(message, flow));
    progressed(!messages.isEmpty(), framer.isMidMessage());
    if (framer.takePing()) {
      write(PONG, () -> {}); // RFC 5626 4.4.1
    }
  }

  private void progressed(boolean messageEnded, boolean midMessage) {
    if (messageEnded || !waiting) {
      waitingSince = time.nanoTime();
      waiting = midMessage;
    }
  }

  private void flush() throws IOException {
    hasOpened |= channel.isConnected();
    for (Unsent next = unsent.peek(); next != null; next = unsent.peek()) {
      stream().write(next.octets());
      if (next.octets().hasRemaining()) {
        break;
      }
      unsent.remove();
    }
    boolean needsRoom =
        tls == null ? !unsent.isEmpty() : tls.advance() ? !unsent.isEmpty() : tls.isBlocked();
    int interest = SelectionKey.OP_READ | (needsRoom ? SelectionKey.OP_WRITE : 0);
    if (key != null && key.interestOps() != interest) {
      key.interestOps(interest).selector().wakeup();
    }
  }

  private ByteChannel stream() {
    return tls == null ? channel : tls;
  }

  private void drop(Refusal why) {
    receiver.dropped(flow, why);
    abort();
  }

  private void close() {
    onClose.accept(this);
    try {
      channel.close();
    } catch (IOException e) {
      LOG.log(Level.DEBUG, "The connection did not close", e);
    }
    if (key != null) {
      key.selector().wakeup(); // The selector is what really closes a registered socket.
    }
    while (!unsent.isEmpty()) {
      unsent.remove().onFailure().run();
    }
    closeListeners.forEach(Runnable::run);
    closeListeners.clear();
  }
}
