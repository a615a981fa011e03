package org.sallyport.sip.transport;

import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Optional;

/** The Binding requests with which a phone keeps a UDP flow alive (RFC 5626 4.4.2; RFC 5389). */
final class Stun {
  private static final int HEADER = 20;
  private static final int COOKIE = 0x2112A442;
  private static final short BINDING_REQUEST = 0x0001;
  private static final short BINDING_SUCCESS = 0x0101;
  private static final short XOR_MAPPED_ADDRESS = 0x0020;

  private Stun() {}

  static boolean isIn(ByteBuffer datagram, int length) {
    return length >= HEADER && (datagram.get(0) & 0xC0) == 0 && datagram.getInt(4) == COOKIE;
  }

  /** Empty unless it is a Binding request. */
  static Optional<byte[]> answer(ByteBuffer datagram, InetSocketAddress sender) {
    if (datagram.getShort(0) != BINDING_REQUEST) {
      return Optional.empty();
    }
    byte[] address = sender.getAddress().getAddress();
    ByteBuffer answer =
        ByteBuffer.allocate(HEADER + 8 + address.length)
            .putShort(BINDING_SUCCESS)
            .putShort((short) (8 + address.length))
            .put(datagram.slice(4, HEADER - 4))
            .putShort(XOR_MAPPED_ADDRESS)
            .putShort((short) (4 + address.length))
            .putShort((short) (address.length == 4 ? 1 : 2))
            .putShort((short) (sender.getPort() ^ (COOKIE >>> 16)));
    for (int i = 0; i < address.length; i++) {
      answer.put((byte) (address[i] ^ datagram.get(4 + i)));
    }
    return Optional.of(answer.array());
  }
}
