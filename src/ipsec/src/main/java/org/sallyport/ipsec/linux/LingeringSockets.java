package org.sallyport.ipsec.linux;

import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.sallyport.core.net.Addresses;
import org.sallyport.ipsec.table.LocalPort;

/**
 * A closed TCP socket goes on sending what is unacknowledged. Once its port lost its guard it would
 * do so in clear, so it is aborted first.
 */
public final class LingeringSockets {
  private static final Logger LOG = System.getLogger(LingeringSockets.class.getName());
  private static final int NETLINK_SOCK_DIAG = 4;
  private static final int SOCK_DIAG_BY_FAMILY = 20;
  private static final int SOCK_DESTROY = 21;
  private static final int TCP = 6;
  private static final int FIN_WAIT1_LAST_ACK_CLOSING = 1 << 4 | 1 << 9 | 1 << 11;
  private static final int ID_OFFSET = 4;
  private static final int ID_BYTES = 48;

  private LingeringSockets() {}

  /** Does nothing on a kernel built without CONFIG_INET_DIAG_DESTROY. */
  public static void abort(Set<LocalPort> ports) {
    if (ports.isEmpty()) {
      return;
    }
    try (Netlink netlink = new NetlinkSocket(NETLINK_SOCK_DIAG)) {
      for (Family family : Family.values()) {
        for (byte[] id : find(netlink, family, ports)) {
          netlink.executeIfPresent(request(SOCK_DESTROY, 0, family).bytes(id));
        }
      }
    } catch (IOException e) {
      LOG.log(Level.DEBUG, "Could not abort lingering TCP sockets.", e);
    }
  }

  private static List<byte[]> find(Netlink netlink, Family family, Set<LocalPort> ports)
      throws IOException {
    List<byte[]> found = new ArrayList<>();
    netlink.exchange(
        request(SOCK_DIAG_BY_FAMILY, NetlinkRequest.DUMP, family).zeros(ID_BYTES),
        socket -> {
          ByteBuffer id = socket.slice(ID_OFFSET, ID_BYTES);
          // Java's IPv4 sockets are IPv6 ones with mapped addresses, which parsing undoes.
          InetAddress local = Addresses.parse(family.addressAt(id, 4).getHostAddress());
          if (ports.contains(new LocalPort(local, id.getChar(0)))) {
            byte[] octets = new byte[ID_BYTES];
            id.get(octets);
            found.add(octets);
          }
        });
    return found;
  }

  private static NetlinkRequest request(int type, int flags, Family family) {
    return new NetlinkRequest("abort closed sockets", type, flags)
        .u8(family.number())
        .u8(TCP)
        .u16(0)
        .u32(FIN_WAIT1_LAST_ACK_CLOSING);
  }
}
