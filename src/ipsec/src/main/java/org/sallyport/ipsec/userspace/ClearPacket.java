package org.sallyport.ipsec.userspace;

import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.sallyport.ipsec.esp.EspCodec.Payload;
import org.sallyport.ipsec.linux.Family;
import org.sallyport.ipsec.linux.InternetChecksum;
import org.sallyport.ipsec.table.TrafficSelector;

/** A whole UDP datagram or TCP segment, as it passes the TUN device. */
record ClearPacket(TrafficSelector flow, Payload payload) {
  /**
   * The IPv4 identification or IPv6 flow label of what we decrypt. With a hop limit of one, it lets
   * the firewall know an ICMP error that quotes such a packet.
   */
  static final int SIGNATURE = 0x5A11;

  /** Room for any IP packet. */
  static final int MAX_BYTES = 65_535 + 256;

  static final int TCP = 6;

  private static final int UDP = 17;
  private static final int IP_IN_IP = 4;
  private static final int USUAL_TTL = 64;
  private static final int IPV4_HEADER = 20;
  private static final int IPV6_HEADER = 40;
  private static final int DONT_FRAGMENT = 0x4000;
  private static final int FRAGMENT_BITS = 0x3FFF;
  private static final int PORTS = 4;

  /** Empty unless the payload is UDP or TCP. That drops dummy packets too (RFC 4303 2.6). */
  static Optional<ClearPacket> of(InetAddress source, InetAddress destination, Payload payload) {
    ByteBuffer octets = payload.octets();
    if ((payload.protocol() != UDP && payload.protocol() != TCP) || octets.limit() < PORTS) {
      return Optional.empty();
    }
    return Optional.of(
        new ClearPacket(
            new TrafficSelector(source, octets.getChar(0), destination, octets.getChar(2)),
            payload));
  }

  /** Reads an IP packet. The device's MTU is so large that the kernel hands us no fragments. */
  static Optional<ClearPacket> read(ByteBuffer ip) {
    int version = ip.limit() < IPV4_HEADER ? 0 : (ip.get(0) & 0xF0) >> 4;
    if (version == 4 && (ip.getShort(6) & FRAGMENT_BITS) == 0) {
      return read(ip, Family.IPV4, 12, ip.get(9), 4 * (ip.get(0) & 0x0F));
    }
    return version == 6 ? read(ip, Family.IPV6, 8, ip.get(6), IPV6_HEADER) : Optional.empty();
  }

  private static Optional<ClearPacket> read(
      ByteBuffer ip, Family family, int addresses, byte protocol, int header) {
    if (header < IPV4_HEADER || header > ip.limit()) {
      return Optional.empty();
    }
    return of(
        family.addressAt(ip, addresses),
        family.addressAt(ip, addresses + family.addressLength()),
        new Payload(Byte.toUnsignedInt(protocol), ip.slice(header, ip.limit() - header)));
  }

  /** What a tunnel's ESP holds. Padding may follow the inner packet (RFC 4303 2.7). */
  static Optional<ClearPacket> unwrap(Payload tunnelled) {
    ByteBuffer ip = tunnelled.octets();
    return tunnelled.protocol() == IP_IN_IP
            && ip.limit() >= IPV4_HEADER
            && ip.getChar(2) <= ip.limit()
        ? read(ip.slice(0, ip.getChar(2)))
        : Optional.empty();
  }

  /** This with its IPv4 header, for a tunnel. */
  Payload wrap() {
    ByteBuffer ip = ByteBuffer.allocate(IPV4_HEADER + payload.octets().remaining());
    return new Payload(IP_IN_IP, write(ip, 0, USUAL_TTL));
  }

  boolean isTcp() {
    return payload.protocol() == TCP;
  }

  /** Fills the buffer with this as an IP packet. */
  ByteBuffer write(ByteBuffer out) {
    return write(out, SIGNATURE, 1);
  }

  private ByteBuffer write(ByteBuffer out, int label, int hops) {
    int length = payload.octets().remaining();
    boolean v4 = Family.of(flow.source()) == Family.IPV4;
    out.clear();
    if (v4) {
      out.putShort((short) 0x4500)
          .putShort((short) (IPV4_HEADER + length))
          .putShort((short) label)
          .putShort((short) DONT_FRAGMENT);
      out.put((byte) hops).put((byte) payload.protocol()).putShort((short) 0);
    } else {
      out.putInt(6 << 28 | label)
          .putShort((short) length)
          .put((byte) payload.protocol())
          .put((byte) hops);
    }
    out.put(flow.source().getAddress()).put(flow.destination().getAddress());
    if (v4) {
      out.putShort(10, headerChecksum(out));
    }
    return out.put(payload.octets().duplicate()).flip();
  }

  private static short headerChecksum(ByteBuffer header) {
    int sum = 0;
    for (int at = 0; at < IPV4_HEADER; at += 2) {
      sum += header.getChar(at);
    }
    return InternetChecksum.of(sum);
  }
}
