package org.sallyport.sip.tls;

import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.SocketChannel;

/**
 * A connection's socket, and the records that wait on either side of it. Idle, it has no buffer.
 */
final class TlsSocket {
  static final Runnable NOTHING = () -> {};

  private static final Logger LOG = System.getLogger(TlsSocket.class.getName());
  private static final ByteBuffer EMPTY = ByteBuffer.allocate(0);

  private final SelectionKey key;
  private final SocketChannel channel;
  private final WriteQueue outbound = new WriteQueue();
  private ByteBuffer inbound = EMPTY;

  TlsSocket(SelectionKey key) {
    this.key = key;
    channel = (SocketChannel) key.channel();
  }

  /** False at the end of the stream. */
  boolean read(ByteBuffer scratch) throws IOException {
    int count = channel.read(scratch.clear());
    if (count > 0) {
      inbound =
          ByteBuffer.allocate(inbound.remaining() + count).put(inbound).put(scratch.flip()).flip();
    }
    return count >= 0;
  }

  ByteBuffer inbound() {
    return inbound;
  }

  void discardInbound() {
    inbound = EMPTY;
  }

  void write(ByteBuffer records, Runnable onFailure) {
    outbound.add(ByteBuffer.allocate(records.remaining()).put(records).flip(), onFailure);
  }

  int unsent() {
    return outbound.octets();
  }

  /** True if nothing is left to write. */
  boolean flush() throws IOException {
    while (!outbound.isEmpty()) {
      channel.write(outbound.first());
      if (outbound.first().hasRemaining()) {
        return false;
      }
      outbound.removeFirst();
    }
    return true;
  }

  /** Lets go of what has been consumed, and says what to wait for. */
  void awaitReadiness(boolean reading) {
    if (!inbound.hasRemaining()) {
      inbound = EMPTY;
    } else if (inbound.position() > 0) {
      inbound = ByteBuffer.allocate(inbound.remaining()).put(inbound).flip();
    }
    int interest =
        (reading ? SelectionKey.OP_READ : 0) | (outbound.isEmpty() ? 0 : SelectionKey.OP_WRITE);
    if (key.interestOps() != interest) {
      key.interestOps(interest).selector().wakeup();
    }
  }

  /** Closing outright, with input unread, would reset the connection and lose our last records. */
  void shutdownOutput() throws IOException {
    channel.shutdownOutput();
  }

  void close(boolean reset) {
    try (channel) {
      if (reset) {
        channel.setOption(StandardSocketOptions.SO_LINGER, 0);
      }
    } catch (IOException e) {
      LOG.log(Level.DEBUG, "The connection had closed already", e);
    }
    key.selector().wakeup(); // The selector is what really closes a registered socket.
    inbound = EMPTY;
    outbound.fail();
  }
}
