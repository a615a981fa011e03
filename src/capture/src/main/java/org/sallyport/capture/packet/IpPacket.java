package org.sallyport.capture.packet;

import static org.sallyport.capture.packet.Buffers.bytes;
import static org.sallyport.capture.packet.Buffers.u16;
import static org.sallyport.capture.packet.Buffers.u8;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An IPv4 or IPv6 packet, after its extension headers.
 *
 * @param payload as much of it as was captured
 * @param length of the payload as it was sent
 * @param fragment null unless it is one
 */
public record IpPacket(
    InetAddress source,
    InetAddress destination,
    int protocol,
    ByteBuffer payload,
    int length,
    @Nullable Fragment fragment) {
  public static final int IPV4 = 4;
  public static final int TCP = 6;
  public static final int UDP = 17;
  public static final int IPV6 = 41;
  public static final int ESP = 50;
  static final int ICMP = 1;
  static final int ICMPV6 = 58;
  static final int SCTP = 132;
  private static final int FRAGMENT_HEADER = 44;

  /** Hop-by-hop options, routing and destination options (RFC 8200 4). */
  private static final Set<Integer> EXTENSIONS = Set.of(0, 43, 60);

  /** Its place in the whole. */
  public record Fragment(int identification, int offset, boolean more) {}

  /**
   * Null if it is of neither version.
   *
   * @throws IndexOutOfBoundsException if it is shorter than its headers
   */
  static @Nullable IpPacket parse(ByteBuffer octets) {
    return switch (u8(octets, 0) >> 4) {
      case 4 -> version4(octets);
      case 6 -> version6(octets);
      default -> null;
    };
  }

  /** Whether the capture holds less than was sent. */
  public boolean isCut() {
    return payload.limit() < length;
  }

  /** The same ends, with a whole payload of another kind. */
  public IpPacket carrying(int inner, ByteBuffer octets) {
    return new IpPacket(source, destination, inner, octets, octets.limit(), null);
  }

  /** For UDP, TCP and SCTP, which all begin with their ports. */
  Hop hop(Encapsulation outer) {
    return new Hop(
        outer,
        protocol == UDP ? "UDP" : protocol == TCP ? "TCP" : "SCTP",
        new InetSocketAddress(source, u16(payload, 0)),
        new InetSocketAddress(destination, u16(payload, 2)));
  }

  private static IpPacket version4(ByteBuffer octets) {
    int header = (octets.get(0) & 0xf) * 4;
    // With segmentation offload, the sender's own capture may have no length yet.
    int total = u16(octets, 2) == 0 ? octets.limit() : u16(octets, 2);
    int bits = u16(octets, 6);
    return new IpPacket(
        address(octets, 12, 4),
        address(octets, 16, 4),
        u8(octets, 9),
        octets.slice(header, Math.min(total, octets.limit()) - header),
        total - header,
        fragment(u16(octets, 4), (bits & 0x1fff) * 8, (bits & 0x2000) != 0));
  }

  private static IpPacket version6(ByteBuffer octets) {
    int total = u16(octets, 4) == 0 ? octets.limit() : 40 + u16(octets, 4);
    int next = u8(octets, 6);
    int at = 40;
    while (EXTENSIONS.contains(next)) {
      next = u8(octets, at);
      at += 8 + 8 * u8(octets, at + 1);
    }
    Fragment fragment = null;
    if (next == FRAGMENT_HEADER) {
      int bits = u16(octets, at + 2);
      fragment = fragment(octets.getInt(at + 4), bits & 0xfff8, (bits & 1) != 0);
      next = u8(octets, at);
      at += 8;
    }
    return new IpPacket(
        address(octets, 8, 16),
        address(octets, 24, 16),
        next,
        octets.slice(at, Math.min(total, octets.limit()) - at),
        total - at,
        fragment);
  }

  private static @Nullable Fragment fragment(int identification, int offset, boolean more) {
    return offset == 0 && !more ? null : new Fragment(identification, offset, more);
  }

  static InetAddress address(ByteBuffer octets, int at, int length) {
    try {
      return InetAddress.getByAddress(bytes(octets.slice(at, length)));
    } catch (UnknownHostException e) {
      throw new IllegalArgumentException("an address has 4 or 16 octets", e);
    }
  }
}
