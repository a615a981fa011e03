package org.sallyport.capture.packet;

import static org.sallyport.capture.packet.Buffers.u16;

import java.net.InetSocketAddress;
import java.util.Optional;

/**
 * A packet that did not reach its receiver, or not whole.
 *
 * @param source the port is 0 if the packet shows none, as with ESP
 * @param what a clause, such as {@code ICMP port unreachable from 192.0.2.1}
 * @param ofSize whether its size is to blame
 */
public record Loss(
    Stamp stamp,
    InetSocketAddress source,
    InetSocketAddress destination,
    String what,
    boolean ofSize) {
  public static final String SEGMENT_MISSING = "a TCP segment is missing";

  /** Empty for a packet that cannot have been signalling. */
  static Optional<Loss> of(IpPacket packet, Stamp stamp, String what, boolean ofSize) {
    boolean hasPorts = packet.protocol() == IpPacket.UDP || packet.protocol() == IpPacket.TCP;
    if (!hasPorts && packet.protocol() != IpPacket.ESP) {
      return Optional.empty();
    }
    IpPacket.Fragment fragment = packet.fragment();
    boolean shown =
        hasPorts && packet.payload().limit() >= 4 && (fragment == null || fragment.offset() == 0);
    return Optional.of(
        new Loss(
            stamp,
            new InetSocketAddress(packet.source(), shown ? u16(packet.payload(), 0) : 0),
            new InetSocketAddress(packet.destination(), shown ? u16(packet.payload(), 2) : 0),
            what,
            ofSize));
  }
}
