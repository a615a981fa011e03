package org.sallyport.ipsec.userspace;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.sallyport.ipsec.EspDrops;
import org.sallyport.ipsec.linux.Descriptor;
import org.sallyport.ipsec.linux.Errno;
import org.sallyport.ipsec.linux.Family;
import org.sallyport.ipsec.linux.PacketThread;
import org.sallyport.ipsec.linux.RawSocket;
import org.sallyport.ipsec.linux.Tun;
import org.sallyport.ipsec.nat.TunnelEnds;
import org.sallyport.ipsec.nat.TunnelSockets;
import org.sallyport.ipsec.table.InstalledSas;
import org.sallyport.ipsec.table.LocalPort;
import org.sallyport.ipsec.table.TrafficSelector;

/**
 * Moves packets between the TUN device and the network: one thread out, one in, and one in for each
 * UDP socket.
 */
final class DataPath {
  private final Tun tun;
  private final Map<Family, RawSocket> sockets = new EnumMap<>(Family.class);
  private final @Nullable RawSocket loopback6;
  private final EspProcessor sealing;
  private final EspProcessor opening;
  private final ByteBuffer clearOut = packetBuffer();
  private final ByteBuffer espOut = packetBuffer();
  private final ByteBuffer espIn = packetBuffer();
  private final ByteBuffer clearIn = packetBuffer();
  private final Set<LocalPort> tcpPorts = ConcurrentHashMap.newKeySet();
  private final PacketThread outbound;
  private final PacketThread inbound;
  private final TunnelSockets tunnels;
  private final List<UdpEspReceiver> receivers = new CopyOnWriteArrayList<>();

  DataPath(Tun tun, Set<Family> families, InstalledSas<InstalledSa> table, Resources resources)
      throws IOException {
    this.tun = tun;
    sealing = new EspProcessor(table);
    opening = new EspProcessor(table);
    tunnels =
        resources.add(
            new TunnelSockets(
                table.side(),
                socket -> receivers.add(resources.add(new UdpEspReceiver(socket, table, tun)))));
    // While these are open, a kernel without ESP does not answer protocol 50 with ICMP.
    for (Family family : families) {
      sockets.put(family, resources.add(new RawSocket(family, RawSocket.ESP)));
    }
    loopback6 =
        families.contains(Family.IPV6)
            ? resources.add(new RawSocket(Family.IPV6, RawSocket.WHOLE_PACKETS))
            : null;
    if (loopback6 != null) {
      loopback6.mark(Slot.DECRYPTED_MARK);
    }
    List<Descriptor> network = sockets.values().stream().map(RawSocket::descriptor).toList();
    outbound =
        resources.add(
            PacketThread.start(tun.name() + "-esp-out", List.of(tun.descriptor()), this::send));
    inbound = resources.add(PacketThread.start(tun.name() + "-esp-in", network, this::receive));
  }

  static ByteBuffer packetBuffer() {
    return ByteBuffer.allocateDirect(ClearPacket.MAX_BYTES);
  }

  TunnelSockets tunnels() {
    return tunnels;
  }

  /** Sends all that sockets have handed to the kernel so far. */
  void flush() {
    outbound.drain(Routing.QUEUE_PACKETS);
  }

  /** Sends a packet that no socket made. */
  void inject(ClearPacket packet) {
    outbound.runBetweenPackets(() -> transmit(packet));
  }

  /** On return, no packet uses an SA that had left the table before the call. */
  void quiesce() {
    outbound.awaitPacketUnderWay();
    inbound.awaitPacketUnderWay();
    receivers.forEach(UdpEspReceiver::awaitPacketUnderWay);
  }

  EspDrops drops() {
    return receivers.stream().map(UdpEspReceiver::drops).reduce(opening.drops(), EspDrops::plus);
  }

  /** Whether the port has sent TCP since this was last asked. */
  boolean takeUsedTcp(LocalPort port) {
    return tcpPorts.remove(port);
  }

  private boolean send() throws IOException {
    try {
      if (tun.descriptor().read(clearOut) == Descriptor.NOTHING) {
        return false;
      }
    } catch (Errno e) {
      if (!Errno.is(e, Errno.EBADFD)) {
        throw e;
      }
      // Until a deleted device is made again, its descriptor is always ready.
      LockSupport.parkNanos(Duration.ofMillis(20).toNanos());
      return false;
    }
    Optional<ClearPacket> packet = ClearPacket.read(clearOut);
    if (packet.isPresent()) {
      transmit(packet.get());
    }
    return true;
  }

  private boolean transmit(ClearPacket packet) throws IOException {
    Optional<EspProcessor.Sealed> esp = sealing.protect(packet);
    if (esp.isPresent()) {
      TrafficSelector flow = packet.flow();
      if (packet.isTcp()) {
        tcpPorts.add(flow.from());
      }
      espOut.clear().put(esp.get().esp()).flip();
      TunnelEnds tunnel = esp.get().tunnel();
      if (tunnel != null) {
        tunnels.send(tunnel, espOut);
      } else {
        Objects.requireNonNull(sockets.get(Family.of(flow.source())))
            .send(flow.source(), flow.destination(), espOut);
      }
    }
    return esp.isPresent();
  }

  private boolean receive() throws IOException {
    boolean any = false;
    for (RawSocket socket : sockets.values()) {
      RawSocket.Route route = socket.receive(espIn);
      if (route != null) {
        any = true;
        Optional<ClearPacket> packet = opening.admit(route.source(), route.destination(), espIn);
        if (packet.isPresent()) {
          deliver(packet.get());
        }
      }
    }
    return any;
  }

  private void deliver(ClearPacket packet) throws IOException {
    TrafficSelector flow = packet.flow();
    boolean onLoopback =
        flow.source().isLoopbackAddress() || flow.destination().isLoopbackAddress();
    if (loopback6 != null && onLoopback && Family.of(flow.source()) == Family.IPV6) {
      // The kernel takes ::1 from no device but lo (RFC 4291 2.5.3).
      loopback6.send(flow.source(), flow.destination(), packet.write(clearIn));
    } else {
      tun.descriptor().write(packet.write(clearIn));
    }
  }
}
