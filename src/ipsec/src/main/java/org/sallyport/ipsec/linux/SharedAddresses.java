package org.sallyport.ipsec.linux;

import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Links;

/**
 * The addresses that move with a P-CSCF pair's lease. They are added with a short lifetime, so the
 * kernel takes them from a server that has been killed or frozen. One thread at a time.
 */
public final class SharedAddresses implements AutoCloseable {
  private static final int RTM_NEWADDR = 20;
  private static final int RTM_DELADDR = 21;
  private static final int IFA_LOCAL = 2;
  private static final int IFA_CACHEINFO = 6;
  private static final int IFA_F_NODAD = 2;
  private static final int EADDRNOTAVAIL = 99;

  private final Map<InetAddress, String> links = new LinkedHashMap<>();
  private final NetlinkSocket route;
  private final NeighbourAnnouncer announcer;

  /** Fails, with a sentence, unless each address is in the subnet of one of this machine's. */
  public SharedAddresses(Collection<InetAddress> addresses) throws IOException {
    for (InetAddress address : addresses) {
      links.put(
          address,
          Links.subnetOf(address)
              .orElseThrow(() -> new IOException(Links.noSubnet(address)))
              .getName());
    }
    announcer = new NeighbourAnnouncer();
    try {
      route = new NetlinkSocket(NetlinkSocket.ROUTE);
    } catch (Errno e) {
      announcer.close();
      throw e;
    }
  }

  /** Adds them, or renews their lifetime. */
  public void hold(Duration lifetime) throws IOException {
    int seconds = (int) lifetime.toSeconds();
    for (InetAddress address : links.keySet()) {
      // A deprecated IPv6 address is not picked as the source of other programs' traffic.
      int preferred = address instanceof Inet6Address ? 0 : seconds;
      route.execute(
          about(address, "add", RTM_NEWADDR, NetlinkRequest.CREATE | NetlinkRequest.REPLACE)
              .attribute(IFA_CACHEINFO, times -> times.u32(preferred).u32(seconds).zeros(8)));
    }
  }

  /** Tells the neighbours that they are here now. */
  public void announce() throws IOException {
    for (InetAddress address : links.keySet()) {
      announcer.announce(address, link(address));
    }
  }

  public void release() throws IOException {
    for (InetAddress address : links.keySet()) {
      try {
        route.execute(about(address, "remove", RTM_DELADDR, 0));
      } catch (Errno e) {
        if (!Errno.is(e, EADDRNOTAVAIL)) {
          throw e;
        }
      }
    }
  }

  /** Why this machine could not serve on them, in a sentence for the operator. */
  public Optional<String> fault() {
    try {
      for (InetAddress address : links.keySet()) {
        if (!link(address).isUp()) {
          throw down(address);
        }
      }
      return Optional.empty();
    } catch (IOException e) {
      return Optional.of(String.valueOf(e.getMessage()));
    }
  }

  @Override
  public void close() {
    route.close();
    announcer.close();
  }

  private NetlinkRequest about(InetAddress address, String verb, int type, int flags)
      throws IOException {
    Family family = Family.of(address);
    return new NetlinkRequest(verb + " the address " + Addresses.text(address), type, flags)
        .u8(family.number())
        .u8(Byte.SIZE * family.addressLength())
        .u8(family == Family.IPV6 ? IFA_F_NODAD : 0)
        .u8(0)
        .u32(link(address).getIndex())
        .attribute(IFA_LOCAL, value -> value.bytes(address.getAddress()));
  }

  private NetworkInterface link(InetAddress address) throws IOException {
    NetworkInterface link = NetworkInterface.getByName(links.get(address));
    if (link == null) {
      throw down(address);
    }
    return link;
  }

  private IOException down(InetAddress address) {
    return new IOException(
        "The link "
            + links.get(address)
            + ", for the shared address "
            + Addresses.text(address)
            + ", is down.");
  }
}
