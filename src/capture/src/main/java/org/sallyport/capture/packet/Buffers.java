package org.sallyport.capture.packet;

import java.nio.ByteBuffer;

/** Unsigned fields and parts of a buffer. Each throws if the buffer is too short. */
public final class Buffers {
  private Buffers() {}

  public static int u8(ByteBuffer octets, int at) {
    return Byte.toUnsignedInt(octets.get(at));
  }

  public static int u16(ByteBuffer octets, int at) {
    return Short.toUnsignedInt(octets.getShort(at));
  }

  static ByteBuffer tail(ByteBuffer octets, int at) {
    return octets.slice(at, octets.limit() - at);
  }

  public static byte[] bytes(ByteBuffer octets) {
    byte[] copy = new byte[octets.limit()];
    octets.get(0, copy);
    return copy;
  }

  static ByteBuffer joined(ByteBuffer first, ByteBuffer second) {
    return ByteBuffer.allocate(first.limit() + second.limit())
        .put(0, first, 0, first.limit())
        .put(first.limit(), second, 0, second.limit());
  }
}
