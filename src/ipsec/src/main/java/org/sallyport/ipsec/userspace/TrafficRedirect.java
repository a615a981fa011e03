package org.sallyport.ipsec.userspace;

import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.Inet6Address;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.sallyport.ipsec.linux.Errno;
import org.sallyport.ipsec.linux.Family;
import org.sallyport.ipsec.linux.LingeringSockets;
import org.sallyport.ipsec.linux.Netlink;
import org.sallyport.ipsec.linux.NetlinkSocket;
import org.sallyport.ipsec.linux.NftablesEvents;
import org.sallyport.ipsec.linux.PacketThread;
import org.sallyport.ipsec.linux.Tun;
import org.sallyport.ipsec.table.LocalPort;

/**
 * The firewall rules and routes that redirect the traffic of guarded ports through our TUN device.
 */
final class TrafficRedirect {
  private static final Logger LOG = System.getLogger(TrafficRedirect.class.getName());

  private final Firewall firewall;
  private final Routing routing;
  private final Slot slot;
  private final Tun tun;
  private final Set<Family> families = EnumSet.of(Family.IPV4);
  private final Set<LocalPort> guarded = new HashSet<>();

  TrafficRedirect(Resources resources) throws IOException {
    tun = resources.add(firstFreeDevice());
    slot = Slot.named(tun.name()).orElseThrow();
    firewall = new Firewall(resources.add(new NetlinkSocket(NetlinkSocket.NETFILTER)));
    routing = new Routing(resources.add(new NetlinkSocket(NetlinkSocket.ROUTE)));
    erase(slot, firewall, routing);
    eraseDead(firewall, routing);
    resources.onClose(() -> erase(slot, firewall, routing));
    // The table is made first and deleted last, since leftovers are found by it.
    firewall.create(slot);
    routing.bringUp(tun);
    routing.addRedirect(Family.IPV4, slot, tun);
    try {
      routing.addRedirect(Family.IPV6, slot, tun);
      families.add(Family.IPV6);
    } catch (Errno e) {
      LOG.log(Level.DEBUG, "User-space ESP goes without IPv6.", e);
    }
    NftablesEvents events = resources.add(new NftablesEvents());
    resources.add(
        PacketThread.start(
            tun.name() + "-guards", List.of(events.descriptor()), () -> watch(events)));
  }

  /** Firewall services run {@code nft flush ruleset} when they reload. */
  private boolean watch(NftablesEvents events) {
    try {
      if (events.tableMayHaveGone() && restore()) {
        LOG.log(
            Level.WARNING,
            "Something deleted the nftables table "
                + slot.name()
                + ", which guards the protected ports. It has been made again.");
      }
    } catch (IOException e) {
      LOG.log(
          Level.ERROR,
          "The protected ports may be open to clear text: "
              + e.getMessage()
              + ". Restart Sallyport.");
    }
    return false;
  }

  private synchronized boolean restore() throws IOException {
    if (firewall.slots().contains(slot)) {
      return false;
    }
    firewall.create(slot);
    for (LocalPort port : guarded) {
      firewall.guard(slot, port);
    }
    return true;
  }

  private static Tun firstFreeDevice() throws IOException {
    for (int index = 0; index < Slot.COUNT; index++) {
      Optional<Tun> device = Tun.create(new Slot(index).name());
      if (device.isPresent()) {
        return device.get();
      }
    }
    throw new IOException(Slot.COUNT + " instances run in this network namespace; stop one");
  }

  /** Removes what killed processes left, which would go on blocking their ports. */
  static void eraseDead() throws IOException {
    try (Netlink netfilter = new NetlinkSocket(NetlinkSocket.NETFILTER);
        Netlink route = new NetlinkSocket(NetlinkSocket.ROUTE)) {
      eraseDead(new Firewall(netfilter), new Routing(route));
    }
  }

  private static void eraseDead(Firewall firewall, Routing routing) throws IOException {
    for (Slot other : firewall.slots()) {
      try (Tun lock = Tun.create(other.name()).orElse(null)) {
        if (lock != null) {
          erase(other, firewall, routing);
        }
      }
    }
  }

  private static void erase(Slot slot, Firewall firewall, Routing routing) throws IOException {
    LingeringSockets.abort(firewall.guarded(slot));
    for (Family family : Family.values()) {
      routing.removeRedirect(family, slot);
    }
    firewall.delete(slot);
  }

  Tun tun() {
    return tun;
  }

  Set<Family> families() {
    return families;
  }

  synchronized void guard(LocalPort port) throws IOException {
    if (!families.contains(Family.of(port.address()))) {
      throw new IOException(
          "IPv6 is off for new devices; set the sysctl net.ipv6.conf.default.disable_ipv6 to 0");
    }
    if (port.address() instanceof Inet6Address && port.address().isLinkLocalAddress()) {
      throw new IOException(
          "user-space ESP cannot serve a link-local address; use a global or unique local one");
    }
    firewall.guard(slot, port);
    guarded.add(port);
  }

  synchronized void release(LocalPort port) throws IOException {
    firewall.release(slot, port);
    guarded.remove(port);
  }
}
