package org.sallyport.sipapp.flow.calls;

import java.io.ByteArrayOutputStream;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;

/** Writes and reads the information elements of GTPv2-C (TS 29.274 8). */
final class Gtp {
  static final int IMSI = 1;
  static final int CAUSE = 2;
  static final int APN = 71;
  static final int AMBR = 72;
  static final int EBI = 73;
  static final int PAA = 79;
  static final int BEARER_QOS = 80;
  static final int RAT_TYPE = 82;
  static final int SERVING_NETWORK = 83;
  static final int ULI = 86;
  static final int F_TEID = 87;
  static final int BEARER_CONTEXT = 93;
  static final int PDN_TYPE = 99;

  private Gtp() {}

  static byte[] message(int type, int teid, int sequence, byte[]... elements) {
    byte[] body = joined(elements);
    return ByteBuffer.allocate(12 + body.length)
        .put((byte) 0x48)
        .put((byte) type)
        .putShort((short) (8 + body.length))
        .putInt(teid)
        .putInt(sequence << 8)
        .put(body)
        .array();
  }

  static byte[] element(int type, int instance, byte[]... parts) {
    byte[] value = joined(parts);
    return ByteBuffer.allocate(4 + value.length)
        .put((byte) type)
        .putShort((short) value.length)
        .put((byte) instance)
        .put(value)
        .array();
  }

  static byte[] element(int type, String hex) {
    return element(type, 0, HexFormat.of().parseHex(hex));
  }

  static byte[] fteid(int instance, int reference, int teid, InetAddress ipv4) {
    return element(
        F_TEID,
        instance,
        ByteBuffer.allocate(9)
            .put((byte) (0x80 | reference))
            .putInt(teid)
            .put(ipv4.getAddress())
            .array());
  }

  /** The values of this type. */
  static List<byte[]> find(byte[] elements, int type) {
    List<byte[]> found = new ArrayList<>();
    for (ByteBuffer in = ByteBuffer.wrap(elements); in.hasRemaining(); ) {
      int read = Byte.toUnsignedInt(in.get());
      byte[] value = new byte[in.getShort()];
      in.get();
      in.get(value);
      if (read == type) {
        found.add(value);
      }
    }
    return found;
  }

  private static byte[] joined(byte[]... parts) {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    Stream.of(parts).forEach(all::writeBytes);
    return all.toByteArray();
  }
}
