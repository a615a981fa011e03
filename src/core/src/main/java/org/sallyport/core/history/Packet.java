package org.sallyport.core.history;

import java.net.InetSocketAddress;
import java.util.function.UnaryOperator;

/** A message and its two ends. Its octets leave this package only with their secrets masked. */
public final class Packet {
  final String protocol;
  final boolean stream;
  final InetSocketAddress from;
  final InetSocketAddress to;
  final byte[] unmasked;
  final UnaryOperator<byte[]> mask;

  /**
   * @param protocol Wireshark's name for its dissector
   * @param stream true for TCP and TLS
   * @param masked nobody may change them afterwards
   */
  public Packet(
      String protocol,
      boolean stream,
      InetSocketAddress from,
      InetSocketAddress to,
      byte[] masked) {
    this(protocol, stream, from, to, masked, UnaryOperator.identity());
  }

  /** For a message that is masked when it is read, which few ever are. */
  public Packet(
      String protocol,
      boolean stream,
      InetSocketAddress from,
      InetSocketAddress to,
      byte[] octets,
      UnaryOperator<byte[]> mask) {
    this.protocol = protocol;
    this.stream = stream;
    this.from = from;
    this.to = to;
    unmasked = octets;
    this.mask = mask;
  }

  byte[] masked() {
    return mask.apply(unmasked);
  }
}
