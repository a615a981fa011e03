package org.sallyport.capture.packet;

import static org.sallyport.capture.packet.Buffers.tail;
import static org.sallyport.capture.packet.Buffers.u16;

import java.nio.ByteBuffer;
import java.util.Optional;
import org.sallyport.core.net.Addresses;

/** Reads the errors of ICMP (RFC 792) and ICMPv6 (RFC 4443) that say a packet was not delivered. */
final class IcmpErrors {
  private static final int HEADER = 8;
  private static final String REASSEMBLY = "fragment reassembly time exceeded";
  private static final String TOO_BIG = "packet too big, with an MTU of ";
  private static final String PROHIBITED = "administratively prohibited";

  private IcmpErrors() {}

  static Optional<Loss> read(IpPacket packet, Stamp stamp) {
    ByteBuffer icmp = packet.payload();
    String error = packet.protocol() == IpPacket.ICMP ? version4(icmp) : version6(icmp);
    IpPacket quoted = error.isEmpty() ? null : IpPacket.parse(tail(icmp, HEADER));
    return quoted == null
        ? Optional.empty()
        : Loss.of(
            quoted,
            stamp,
            Addresses.text(packet.source()) + " answered with ICMP " + error,
            error.equals(REASSEMBLY) || error.startsWith(TOO_BIG));
  }

  private static String version4(ByteBuffer icmp) {
    return switch (u16(icmp, 0)) {
      case 0x0300, 0x0301 -> "host unreachable";
      case 0x0302 -> "protocol unreachable";
      case 0x0303 -> "port unreachable";
      case 0x0304 -> TOO_BIG + u16(icmp, 6);
      case 0x0309, 0x030a, 0x030d -> PROHIBITED;
      case 0x0b01 -> REASSEMBLY;
      default -> "";
    };
  }

  private static String version6(ByteBuffer icmp) {
    return switch (u16(icmp, 0)) {
      case 0x0100, 0x0103 -> "host unreachable";
      case 0x0101, 0x0105, 0x0106 -> PROHIBITED;
      case 0x0104 -> "port unreachable";
      case 0x0200 -> TOO_BIG + icmp.getInt(4);
      case 0x0301 -> REASSEMBLY;
      case 0x0401 -> "protocol unreachable";
      default -> "";
    };
  }
}
