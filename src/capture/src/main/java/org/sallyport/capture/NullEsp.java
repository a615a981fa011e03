package org.sallyport.capture;

import static org.sallyport.capture.packet.Buffers.u16;
import static org.sallyport.capture.packet.Buffers.u8;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import org.sallyport.capture.packet.IpPacket;
import org.sallyport.ipsec.esp.EspCodec;
import org.sallyport.ipsec.esp.EspCodec.Payload;

/** Reads ESP without keys, if it is not encrypted. The packet must prove that (RFC 5879 8). */
final class NullEsp {
  private record Layout(int iv, int icv) {}

  /** HMAC with 96 bits, HMAC with 128 bits, and GMAC. */
  private static final List<Layout> LAYOUTS =
      List.of(new Layout(0, 12), new Layout(0, 16), new Layout(8, 16));

  private NullEsp() {}

  static Optional<Payload> read(ByteBuffer esp) {
    return LAYOUTS.stream()
        .flatMap(layout -> read(esp, layout).stream())
        .filter(NullEsp::makesSense)
        .findFirst();
  }

  private static Optional<Payload> read(ByteBuffer esp, Layout layout) {
    int start = EspCodec.HEADER + layout.iv();
    int trailer = esp.limit() - layout.icv() - 2;
    int end = trailer < start ? -1 : trailer - u8(esp, trailer);
    if (end < start) {
      return Optional.empty();
    }
    // RFC 4303 2.4.
    for (int at = end; at < trailer; at++) {
      if (u8(esp, at) != at - end + 1) {
        return Optional.empty();
      }
    }
    return Optional.of(new Payload(u8(esp, trailer + 1), esp.slice(start, end - start)));
  }

  /** Whether it has the header that its protocol number promises. Ciphertext has not. */
  static boolean makesSense(Payload payload) {
    ByteBuffer octets = payload.octets();
    int length = octets.limit();
    return switch (payload.protocol()) {
      case IpPacket.UDP -> length >= 8 && u16(octets, 4) == length;
      case IpPacket.TCP -> length >= 20 && isTcp(octets);
      case IpPacket.IPV4 -> length >= 28 && u8(octets, 0) >> 4 == 4 && u16(octets, 2) == length;
      default -> false;
    };
  }

  /** Its header fits, and it has no urgent data. */
  private static boolean isTcp(ByteBuffer octets) {
    int header = (u8(octets, 12) >> 4) * 4;
    return header >= 20 && header <= octets.limit() && u16(octets, 18) == 0;
  }
}
