package org.sallyport.capture.packet;

import java.net.InetSocketAddress;

/**
 * How a message went from one node to the next.
 *
 * @param transport UDP, TCP or SCTP
 */
public record Hop(
    Encapsulation outer,
    String transport,
    InetSocketAddress source,
    InetSocketAddress destination) {
  public Stamp stamp() {
    return outer.stamp();
  }

  public boolean isProtected() {
    return !outer.esp().isEmpty();
  }

  public Hop in(Encapsulation other) {
    return new Hop(other, transport, source, destination);
  }
}
