package org.sallyport.ipsec.userspace;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import org.sallyport.ipsec.EspDrops;
import org.sallyport.ipsec.linux.PacketThread;
import org.sallyport.ipsec.linux.Tun;
import org.sallyport.ipsec.linux.UdpSocket;
import org.sallyport.ipsec.nat.TunnelSockets;
import org.sallyport.ipsec.table.InstalledSas;

/** Moves the ESP that arrives on one UDP socket to the TUN device, on a thread of its own. */
final class UdpEspReceiver implements AutoCloseable {
  private final UdpSocket socket;
  private final Tun tun;
  private final EspProcessor opening;
  private final ByteBuffer esp = DataPath.packetBuffer();
  private final ByteBuffer clear = DataPath.packetBuffer();
  private final PacketThread packetThread;

  UdpEspReceiver(UdpSocket socket, InstalledSas<InstalledSa> table, Tun tun) throws IOException {
    this.socket = socket;
    this.tun = tun;
    opening = new EspProcessor(table);
    packetThread =
        PacketThread.start(tun.name() + "-udp-in", List.of(socket.descriptor()), this::receive);
  }

  private boolean receive() throws IOException {
    InetSocketAddress source = socket.receive(esp);
    if (source != null && !TunnelSockets.isKeepAlive(esp)) {
      // What begins with four zero octets is not ESP (RFC 3948 2.2), and names no SA.
      Optional<ClearPacket> packet = opening.admit(source, socket.local().getAddress(), esp);
      if (packet.isPresent()) {
        tun.descriptor().write(packet.get().write(clear));
      }
    }
    return source != null;
  }

  void awaitPacketUnderWay() {
    packetThread.awaitPacketUnderWay();
  }

  EspDrops drops() {
    return opening.drops();
  }

  @Override
  public void close() throws IOException {
    packetThread.close();
  }
}
