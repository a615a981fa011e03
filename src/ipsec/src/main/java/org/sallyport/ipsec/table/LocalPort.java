package org.sallyport.ipsec.table;

import java.net.InetAddress;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Port;
import org.sallyport.ipsec.IpsecException;

/** A local address and port, for UDP and TCP alike. */
public record LocalPort(InetAddress address, int port) {
  /** A port to guard. A wildcard would match no packet, and so guard nothing. */
  public static LocalPort toGuard(InetAddress address, Port port) throws IpsecException {
    if (address.isAnyLocalAddress() || address.isMulticastAddress()) {
      throw new IpsecException(
          "IPsec cannot protect a port on "
              + Addresses.text(address)
              + ". Name one of this machine's own addresses.");
    }
    return new LocalPort(address, port.number());
  }

  @Override
  public String toString() {
    return Addresses.host(address) + ":" + port;
  }
}
