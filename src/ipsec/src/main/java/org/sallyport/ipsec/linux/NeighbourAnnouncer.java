package org.sallyport.ipsec.linux;

import java.io.IOException;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.sallyport.core.net.Addresses;

/**
 * Sends a gratuitous ARP (RFC 5227 3) or an unsolicited Neighbor Advertisement (RFC 4861 7.2.6).
 */
final class NeighbourAnnouncer implements AutoCloseable {
  private static final int AF_PACKET = 17;
  private static final int SOCK_DGRAM = 2;
  private static final int MAC_BYTES = 6;
  private static final short ETHERNET = 1;
  private static final short ETH_P_IP = 0x0800;
  private static final short ETH_P_ARP = 0x0806;
  private static final short ETH_P_IPV6 = (short) 0x86DD;
  private static final short ARP_REQUEST = 1;
  private static final byte ICMPV6 = 58;
  private static final byte ADVERTISEMENT = (byte) 136;
  private static final int OVERRIDE = 0x2000_0000;
  private static final int IPV6_HEADER = 40;
  private static final int ADVERTISEMENT_BYTES = 32;
  private static final byte[] ALL_NODES = Addresses.parse("ff02::1").getAddress();
  private static final byte[] ALL_NODES_MAC = {0x33, 0x33, 0, 0, 0, 1};
  private static final byte[] BROADCAST = {-1, -1, -1, -1, -1, -1};

  private final Descriptor socket;
  private final ByteBuffer packet = ByteBuffer.allocateDirect(IPV6_HEADER + ADVERTISEMENT_BYTES);

  NeighbourAnnouncer() throws Errno {
    // With protocol zero it receives nothing.
    socket = Descriptor.socket(AF_PACKET, SOCK_DGRAM | Descriptor.NONBLOCK, 0, "a packet socket");
  }

  /** Does nothing on a link without Ethernet addresses. */
  void announce(InetAddress address, NetworkInterface link) throws IOException {
    byte[] mac = link.getHardwareAddress();
    if (mac == null || mac.length != MAC_BYTES) {
      return;
    }
    boolean isV4 = Family.of(address) == Family.IPV4;
    packet.clear();
    if (isV4) {
      writeArp(address.getAddress(), mac);
    } else {
      writeAdvertisement(address.getAddress(), mac);
    }
    // A struct sockaddr_ll.
    byte[] to =
        Descriptor.value(20)
            .putShort(0, (short) AF_PACKET)
            .putInt(4, link.getIndex())
            .put(11, (byte) MAC_BYTES)
            .put(12, isV4 ? BROADCAST : ALL_NODES_MAC)
            .order(ByteOrder.BIG_ENDIAN)
            .putShort(2, isV4 ? ETH_P_ARP : ETH_P_IPV6)
            .array();
    if (Libc.sendto(socket.fd(), packet.flip(), packet.limit(), 0, to, to.length) < 0) {
      throw Errno.last("announce " + Addresses.text(address));
    }
  }

  private void writeArp(byte[] address, byte[] mac) {
    packet.putShort(ETHERNET).putShort(ETH_P_IP).put((byte) MAC_BYTES).put((byte) address.length);
    packet.putShort(ARP_REQUEST).put(mac).put(address).put(new byte[MAC_BYTES]).put(address);
  }

  private void writeAdvertisement(byte[] address, byte[] mac) {
    packet.putInt(6 << 28).putShort((short) ADVERTISEMENT_BYTES).put(ICMPV6).put((byte) 255);
    packet.put(address).put(ALL_NODES);
    packet.put(ADVERTISEMENT).put(new byte[3]).putInt(OVERRIDE).put(address);
    packet.put((byte) 2).put((byte) 1).put(mac); // The option Target Link-Layer Address
    // The two addresses, and all that follows them (RFC 8200 8.1).
    int sum =
        ICMPV6
            + ADVERTISEMENT_BYTES
            + packet.slice(8, packet.position() - 8).asCharBuffer().chars().sum();
    packet.putShort(IPV6_HEADER + 2, InternetChecksum.of(sum));
  }

  @Override
  public void close() {
    socket.close();
  }
}
