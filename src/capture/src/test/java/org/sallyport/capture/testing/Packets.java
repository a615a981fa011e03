package org.sallyport.capture.testing;

import java.io.ByteArrayOutputStream;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.sallyport.core.net.Addresses;

/** Builds packets octet by octet. Checksums are left zero, as offloading leaves them. */
public final class Packets {
  public static final int SYN = 2;
  public static final int RST = 4;
  public static final int ACK = 16;

  /** An IP packet before it has a header. */
  public record Ip(InetAddress source, InetAddress destination, int protocol, byte[] payload) {
    public byte[] octets() {
      return octets(payload, 0, 0, false);
    }

    /** With so many octets of the payload in each. */
    public List<byte[]> fragments(int size, int identification) {
      List<byte[]> all = new ArrayList<>();
      for (int at = 0; at < payload.length; at += size) {
        int end = Math.min(payload.length, at + size);
        all.add(
            octets(Arrays.copyOfRange(payload, at, end), identification, at, end < payload.length));
      }
      return all;
    }

    private byte[] octets(byte[] part, int identification, int offset, boolean more) {
      if (source instanceof Inet4Address) {
        return join(
            shorts(
                0x4500,
                20 + part.length,
                identification,
                offset / 8 | (more ? 0x2000 : 0),
                0x4000 | protocol,
                0),
            source.getAddress(),
            destination.getAddress(),
            part);
      }
      byte[] extension =
          offset == 0 && !more
              ? new byte[0]
              : shorts(protocol << 8, offset | (more ? 1 : 0), 0, identification);
      return join(
          shorts(
              0x6000,
              0,
              extension.length + part.length,
              (extension.length == 0 ? protocol : 44) << 8 | 64),
          source.getAddress(),
          destination.getAddress(),
          extension,
          part);
    }
  }

  private Packets() {}

  public static InetSocketAddress at(String address, int port) {
    return new InetSocketAddress(Addresses.parse(address), port);
  }

  public static Ip udp(InetSocketAddress from, InetSocketAddress to, String text) {
    return udp(from, to, text.getBytes(StandardCharsets.UTF_8));
  }

  public static Ip udp(InetSocketAddress from, InetSocketAddress to, byte[] data) {
    return between(from, to, 17, join(shorts(8 + data.length, 0), data));
  }

  public static Ip tcp(
      InetSocketAddress from,
      InetSocketAddress to,
      int sequence,
      int acknowledged,
      int flags,
      byte[] data) {
    return between(
        from, to, 6, join(ints(sequence, acknowledged), shorts(0x5000 | flags, 65535, 0, 0), data));
  }

  /**
   * @param flags 2 for the first part of a message, and 1 for the last
   */
  public static Ip sctp(
      InetSocketAddress from, InetSocketAddress to, int tsn, int flags, byte[] data) {
    byte[] chunk = join(shorts(flags, 16 + data.length), ints(tsn, 0, 46), data);
    return between(from, to, 132, join(ints(from.getPort(), 0), padded(chunk)));
  }

  /** With the PDU session container of 5G. */
  public static Ip gtp(byte[] packet) {
    return udp(
        at("172.22.0.23", 2152),
        at("172.22.0.8", 2152),
        join(shorts(0x34ff, packet.length + 8), ints(7, 0x85, 0x01100100), packet));
  }

  public static Ip icmp(InetAddress from, int typeAndCode, int rest, Ip about) {
    byte[] quoted = Arrays.copyOf(about.octets(), 28);
    return new Ip(from, about.source(), 1, join(shorts(typeAndCode, 0), ints(rest), quoted));
  }

  /** Its Session-Id also makes its identifiers. */
  public static byte[] diameter(
      int application, int command, boolean request, String session, byte[]... avps) {
    byte[] body = join(avp(263, session), join(avps));
    int identifier = session.hashCode();
    return join(
        ints(
            1 << 24 | 20 + body.length,
            (request ? 0xc0 : 0x40) << 24 | command,
            application,
            identifier,
            identifier),
        body);
  }

  public static byte[] avp(int code, String text) {
    return avp(code, text.getBytes(StandardCharsets.UTF_8));
  }

  public static byte[] avp(int code, int number) {
    return avp(code, ints(number));
  }

  /** Codes from 500 are 3GPP's. */
  public static byte[] avp(int code, byte[]... parts) {
    byte[] value = join(parts);
    byte[] head =
        code < 500
            ? ints(code, 0x40 << 24 | 8 + value.length)
            : ints(code, 0xc0 << 24 | 12 + value.length, 10415);
    return padded(join(head, value));
  }

  /** Result-Code for a success, and Experimental-Result for any other. */
  public static byte[] result(int code) {
    return code == 2001 ? avp(268, code) : avp(297, avp(266, 10415), avp(298, code));
  }

  public static byte[] shorts(int... values) {
    ByteBuffer octets = ByteBuffer.allocate(2 * values.length);
    Arrays.stream(values).forEach(value -> octets.putShort((short) value));
    return octets.array();
  }

  public static byte[] ints(int... values) {
    ByteBuffer octets = ByteBuffer.allocate(4 * values.length);
    Arrays.stream(values).forEach(octets::putInt);
    return octets.array();
  }

  public static byte[] join(byte[]... parts) {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    Arrays.stream(parts).forEach(all::writeBytes);
    return all.toByteArray();
  }

  public static byte[] padded(byte[] octets) {
    return Arrays.copyOf(octets, (octets.length + 3) / 4 * 4);
  }

  private static Ip between(
      InetSocketAddress from, InetSocketAddress to, int protocol, byte[] rest) {
    return new Ip(
        from.getAddress(),
        to.getAddress(),
        protocol,
        join(shorts(from.getPort(), to.getPort()), rest));
  }
}
