package org.sallyport.capture.packet;

import static org.sallyport.capture.packet.Buffers.tail;
import static org.sallyport.capture.packet.Buffers.u16;

import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A message without IP headers, as {@code sallyport trace} and Wireshark's "Export PDUs" write. */
record ExportedPdu(Hop hop, ByteBuffer message) {
  static final int LINK_TYPE = 252;
  private static final int IPV4_SOURCE = 20;
  private static final int IPV6_SOURCE = 22;
  private static final int PORT_TYPE = 24;
  private static final int SOURCE_PORT = 25;
  private static final int UDP = 3;

  /** Empty if its tags name no addresses. Each destination tag is one above its source tag. */
  static Optional<ExportedPdu> read(ByteBuffer frame, Encapsulation outer) {
    Map<Integer, ByteBuffer> tags = new HashMap<>();
    int at = 0;
    for (int tag = -1; tag != 0; at += 4 + u16(frame, at + 2)) {
      tag = u16(frame, at);
      tags.put(tag, frame.slice(at + 4, u16(frame, at + 2)));
    }
    InetSocketAddress source = end(tags, 0);
    InetSocketAddress destination = end(tags, 1);
    if (source == null || destination == null) {
      return Optional.empty();
    }
    String transport = number(tags, PORT_TYPE) == UDP ? "UDP" : "TCP";
    return Optional.of(
        new ExportedPdu(new Hop(outer, transport, source, destination), tail(frame, at)));
  }

  private static @Nullable InetSocketAddress end(Map<Integer, ByteBuffer> tags, int which) {
    boolean isV4 = tags.containsKey(IPV4_SOURCE + which);
    ByteBuffer address = tags.get((isV4 ? IPV4_SOURCE : IPV6_SOURCE) + which);
    return address == null
        ? null
        : new InetSocketAddress(
            IpPacket.address(address, 0, isV4 ? 4 : 16), number(tags, SOURCE_PORT + which));
  }

  private static int number(Map<Integer, ByteBuffer> tags, int tag) {
    ByteBuffer value = tags.get(tag);
    return value == null ? 0 : u16(value, 2);
  }
}
