package org.sallyport.core.net;

import java.net.InetAddress;
import java.net.InetSocketAddress;

/** One of the places that a {@link Destination} stands for. */
public record NextHop(InetSocketAddress socket, Transport transport) {
  public InetAddress address() {
    return socket.getAddress();
  }

  @Override
  public String toString() {
    return Addresses.hostPort(socket);
  }
}
