package org.sallyport.ipsec.userspace;

import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.Inet6Address;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.sallyport.ipsec.linux.Errno;
import org.sallyport.ipsec.linux.Family;
import org.sallyport.ipsec.linux.HostMonitor;
import org.sallyport.ipsec.linux.LingeringSockets;
import org.sallyport.ipsec.linux.Netlink;
import org.sallyport.ipsec.linux.NetlinkSocket;
import org.sallyport.ipsec.linux.NftablesEvents;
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

  private final Set<Family> families = EnumSet.of(Family.IPV4);
  private final Set<LocalPort> guarded = new HashSet<>();
  private final HostMonitor monitor;
  private Tun tun;

  /** The table names the device by its index, which changes when it is made again. */
  private int deviceInTable;

  TrafficRedirect(Resources resources) throws IOException {
    tun = resources.add(firstFreeDevice());
    slot = Slot.named(tun.name()).orElseThrow();
    firewall = new Firewall(resources.add(new NetlinkSocket(NetlinkSocket.NETFILTER)));
    routing = new Routing(resources.add(new NetlinkSocket(NetlinkSocket.ROUTE)));
    erase(slot, firewall, routing);
    eraseDead(firewall, routing);
    resources.onClose(() -> erase(slot, firewall, routing));
    // The table is made first and deleted last, since leftovers are found by it.
    firewall.create(slot, guarded);
    deviceInTable = tun.index();
    routing.bringUp(tun);
    redirect(Family.IPV4, added -> {});
    try {
      redirect(Family.IPV6, added -> {});
      families.add(Family.IPV6);
    } catch (Errno e) {
      LOG.log(Level.DEBUG, "User-space ESP goes without IPv6.", e);
    }
    NftablesEvents events = resources.add(new NftablesEvents());
    monitor =
        resources.add(
            HostMonitor.start(
                tun.name() + "-monitor",
                events.descriptor(),
                events::rulesMayHaveGone,
                this::restore));
  }

  private void redirect(Family family, Consumer<String> added) throws IOException {
    String version = family == Family.IPV4 ? "IPv4" : "IPv6";
    if (routing.addRoute(family, slot, tun)) {
      added.accept("the " + version + " route into " + slot.name());
    }
    if (routing.addRule(family, slot)) {
      added.accept("the " + version + " routing rule of " + slot.name());
    }
  }

  /** The device comes first: whoever has its name owns the rest. */
  private synchronized void restore(Consumer<String> restored) throws IOException {
    Routing.LinkState link = routing.stateOf(tun);
    if (link == Routing.LinkState.DELETED) {
      tun = tun.recreate();
    }
    if (deviceInTable != tun.index() || !firewall.isIntact(slot, guarded)) {
      firewall.create(slot, guarded);
      deviceInTable = tun.index();
      restored.accept("the nftables table " + slot.name());
    }
    if (link != Routing.LinkState.UNCHANGED) {
      routing.bringUp(tun);
      restored.accept("the device " + slot.name());
    }
    for (Family family : families) {
      redirect(family, restored);
    }
  }

  Optional<String> fault() {
    return monitor.fault();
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
      routing.removeRule(family, slot);
    }
    firewall.delete(slot);
  }

  /** Its descriptor stays the same, also if the device has to be made again. */
  synchronized Tun tun() {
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
