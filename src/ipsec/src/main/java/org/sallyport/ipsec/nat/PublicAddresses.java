package org.sallyport.ipsec.nat;

import java.io.IOException;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.net.Addresses;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.ipsec.linux.Family;
import org.sallyport.ipsec.linux.Netlink;
import org.sallyport.ipsec.linux.NetlinkRequest;
import org.sallyport.ipsec.linux.NetlinkSocket;
import org.sallyport.ipsec.linux.Tun;
import org.sallyport.ipsec.table.IpsecErrors;

/**
 * Makes a UE's public address one of this machine's while it has SAs, so that sockets can send from
 * it into the tunnel (TS 33.203 M.7.1). Each lies on a TUN device that carries no packet, and so
 * goes when the process does. One thread at a time.
 */
public final class PublicAddresses implements AutoCloseable {
  private static final int RTM_NEWADDR = 20;
  private static final int IFA_LOCAL = 2;
  private static final int RT_SCOPE_HOST = 254;

  private record Assignment(Tun device, Set<SaSet> sets) {}

  private final Map<InetAddress, Assignment> assignments = new HashMap<>();

  /** Does nothing unless the set is a UE's behind a NAT. */
  public void acquire(SaSet set) throws IpsecException {
    InetAddress address = set.ueAddress();
    if (address.equals(set.outerUeAddress())) {
      return;
    }
    try {
      Assignment assignment = assignments.get(address);
      if (assignment == null) {
        assignment = new Assignment(deviceWith(address), new HashSet<>());
        assignments.put(address, assignment);
      }
      assignment.sets().add(set);
    } catch (IOException e) {
      throw IpsecErrors.explained(
          "The public address " + Addresses.text(address) + " could not be put on a TUN device",
          e,
          "A phone behind a NAT needs CAP_NET_ADMIN and " + Tun.DEVICE + ".");
    }
  }

  public void release(SaSet set) {
    Assignment assignment = assignments.get(set.ueAddress());
    if (assignment != null && assignment.sets().remove(set) && assignment.sets().isEmpty()) {
      assignments.remove(set.ueAddress());
      assignment.device().close();
    }
  }

  /** With the scope of a host, the kernel never picks the address for other traffic. */
  private static Tun deviceWith(InetAddress address) throws IOException {
    Tun device = Tun.create("sallynat%d").orElseThrow(() -> new IOException("no name is free"));
    try (Netlink route = new NetlinkSocket(NetlinkSocket.ROUTE)) {
      route.execute(
          new NetlinkRequest("add an address", RTM_NEWADDR, NetlinkRequest.CREATE)
              .u8(Family.IPV4.number())
              .u8(Integer.SIZE)
              .u8(0)
              .u8(RT_SCOPE_HOST)
              .u32(device.index())
              .attribute(IFA_LOCAL, value -> value.bytes(address.getAddress())));
      return device;
    } catch (IOException e) {
      device.close();
      throw e;
    }
  }

  @Override
  public void close() {
    assignments.values().forEach(assignment -> assignment.device().close());
    assignments.clear();
  }
}
