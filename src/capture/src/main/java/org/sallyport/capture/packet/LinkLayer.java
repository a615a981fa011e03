package org.sallyport.capture.packet;

import static org.sallyport.capture.packet.Buffers.tail;
import static org.sallyport.capture.packet.Buffers.u16;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Finds the IP packet in a frame. The numbers are tcpdump's link-layer header types. */
final class LinkLayer {
  private static final int NULL = 0;
  private static final int ETHERNET = 1;
  private static final int RAW = 101;
  private static final int LOOP = 108;
  private static final int LINUX_SLL = 113;
  private static final int IPV4 = 228;
  private static final int IPV6 = 229;
  private static final int LINUX_SLL2 = 276;

  /** What some writers put in a file for raw IP. */
  private static final int DLT_RAW = 12;

  private static final int DLT_RAW_OPENBSD = 14;

  private LinkLayer() {}

  static boolean knows(int type) {
    return switch (type) {
      case NULL, ETHERNET, RAW, LOOP, LINUX_SLL, IPV4, IPV6, LINUX_SLL2, DLT_RAW, DLT_RAW_OPENBSD ->
          true;
      default -> false;
    };
  }

  /** Null if the frame holds something else, such as ARP. */
  static @Nullable ByteBuffer ip(int type, ByteBuffer frame) {
    return switch (type) {
      case ETHERNET -> ofEthernet(frame);
      case LINUX_SLL -> byEtherType(u16(frame, 14), tail(frame, 16));
      case LINUX_SLL2 -> byEtherType(u16(frame, 0), tail(frame, 20));
      case NULL, LOOP -> tail(frame, 4);
      default -> frame;
    };
  }

  static @Nullable ByteBuffer ofEthernet(ByteBuffer frame) {
    return byEtherType(u16(frame, 12), tail(frame, 14));
  }

  private static @Nullable ByteBuffer byEtherType(int outermost, ByteBuffer payload) {
    int type = outermost;
    int at = 0;
    // VLAN tags (IEEE 802.1Q, 802.1ad).
    for (; type == 0x8100 || type == 0x88a8 || type == 0x9100; at += 4) {
      type = u16(payload, at + 2);
    }
    return type == 0x0800 || type == 0x86dd ? tail(payload, at) : null;
  }
}
