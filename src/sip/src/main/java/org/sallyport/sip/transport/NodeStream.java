package org.sallyport.sip.transport;

import java.io.IOException;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.ByteChannel;
import java.nio.channels.SocketChannel;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLEngineResult;
import javax.net.ssl.SSLEngineResult.HandshakeStatus;
import javax.net.ssl.SSLEngineResult.Status;
import javax.net.ssl.SSLException;
import jdk.net.ExtendedSocketOptions;

/**
 * The TLS under a TCP flow between two nodes. It never blocks. There are few of these, so unlike a
 * phone's connection each keeps its own buffers and computes its own handshake.
 */
final class NodeStream implements ByteChannel {
  private static final ByteBuffer NOTHING = ByteBuffer.allocate(0);

  private final SSLEngine engine;
  private final SocketChannel channel;
  private final ByteBuffer incoming;
  private final ByteBuffer outgoing;
  private boolean hasBegun;

  NodeStream(SSLEngine engine, SocketChannel channel) throws IOException {
    this.engine = engine;
    this.channel = channel;
    incoming = ByteBuffer.allocate(engine.getSession().getPacketBufferSize());
    outgoing = ByteBuffer.allocate(incoming.capacity()).flip();
    // When a pair's address has moved, a probe draws the reset that has our requests sent again.
    channel
        .setOption(StandardSocketOptions.SO_KEEPALIVE, true)
        .setOption(ExtendedSocketOptions.TCP_KEEPIDLE, 1)
        .setOption(ExtendedSocketOptions.TCP_KEEPINTERVAL, 1)
        .setOption(ExtendedSocketOptions.TCP_KEEPCOUNT, 30);
  }

  /** The buffer must have room for twice the largest record. */
  @Override
  public int read(ByteBuffer into) throws IOException {
    boolean hasEnded = channel.read(incoming) < 0;
    int start = into.position();
    incoming.flip();
    try {
      while (incoming.hasRemaining()) {
        advance();
        SSLEngineResult result = engine.unwrap(incoming, into);
        hasEnded |= result.getStatus() == Status.CLOSED;
        if (result.bytesConsumed() == 0) {
          break;
        }
      }
    } finally {
      incoming.compact();
    }
    int length = into.position() - start;
    return length == 0 && hasEnded ? -1 : length;
  }

  /** Takes nothing until the handshake is over. */
  @Override
  public int write(ByteBuffer from) throws IOException {
    int start = from.position();
    while (advance() && from.hasRemaining()) {
      wrap(from);
    }
    return from.position() - start;
  }

  /** Sends what the handshake needs and what is left of a record. True if data may follow. */
  boolean advance() throws IOException {
    if (!hasBegun) {
      hasBegun = true;
      engine.beginHandshake();
    }
    while (true) {
      if (isBlocked()) {
        channel.write(outgoing);
      }
      HandshakeStatus status = engine.getHandshakeStatus();
      if (status == HandshakeStatus.NEED_TASK) {
        engine.getDelegatedTask().run();
      } else if (status == HandshakeStatus.NEED_WRAP && !isBlocked()) {
        wrap(NOTHING);
      } else {
        return status == HandshakeStatus.NOT_HANDSHAKING && !isBlocked();
      }
    }
  }

  /** Whether it waits for room in the socket. */
  boolean isBlocked() {
    return outgoing.hasRemaining();
  }

  private void wrap(ByteBuffer from) throws SSLException {
    try {
      if (engine.wrap(from, outgoing.clear()).getStatus() != Status.OK) {
        throw new SSLException("the connection has closed");
      }
    } finally {
      outgoing.flip();
    }
  }

  @Override
  public boolean isOpen() {
    return channel.isOpen();
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
