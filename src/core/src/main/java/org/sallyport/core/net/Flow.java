package org.sallyport.core.net;

import java.net.InetSocketAddress;

/**
 * The addresses and ports of a packet, as the socket saw them. On a protected port they name the SA
 * (TS 33.203 7.1 rule 4).
 *
 * @param connection tells a TLS connection from every other between the same ports; zero without
 *     TLS, and for one that we open
 */
public record Flow(
    Transport transport, InetSocketAddress local, InetSocketAddress remote, long connection) {
  public Flow(Transport transport, InetSocketAddress local, InetSocketAddress remote) {
    this(transport, local, remote, 0);
  }

  /** Whether it is a TLS connection that we open, and not one that we have accepted. */
  public boolean isOurTls() {
    return transport == Transport.TLS && connection == 0;
  }

  /** As the other end sees it. */
  public Flow reversed() {
    return new Flow(transport, remote, local);
  }

  @Override
  public String toString() {
    return transport + " from " + Addresses.hostPort(remote) + " to port " + local.getPort();
  }
}
