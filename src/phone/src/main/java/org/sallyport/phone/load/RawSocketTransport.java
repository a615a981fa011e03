package org.sallyport.phone.load;

import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.List;
import org.sallyport.ipsec.linux.Family;
import org.sallyport.ipsec.linux.Poller;
import org.sallyport.ipsec.linux.RawSocket;
import org.sallyport.phone.io.EventLoop;

/**
 * UDP and ESP for all phones, on two raw sockets, so that a phone needs none of its own. A thread
 * of its own only takes packets from the kernel; all else is on the loop.
 */
final class RawSocketTransport implements AutoCloseable {
  static final int UDP = 17;
  static final int UDP_HEADER = 8;

  private static final Logger LOG = System.getLogger(RawSocketTransport.class.getName());
  private static final int LARGEST = 1 << 16;
  private static final int BURST = 64;

  /** Receives the IP payloads that the P-CSCF sent. */
  interface Listener {
    void onPacket(InetAddress phone, boolean esp, byte[] packet);
  }

  private final EventLoop loop;
  private final InetAddress pcscf;
  private final Listener listener;
  private final RawSocket udp = new RawSocket(Family.IPV4, UDP);
  private final RawSocket esp = new RawSocket(Family.IPV4, RawSocket.ESP);
  private final Poller poller = new Poller(List.of(udp.descriptor(), esp.descriptor()));
  private final ByteBuffer out = ByteBuffer.allocateDirect(LARGEST);
  private final ByteBuffer in = ByteBuffer.allocateDirect(LARGEST);
  private final Thread reader = new Thread(this::read, "sallyport-raw-sockets");

  /** Never read. It keeps the kernel from answering the phones' port with ICMP. */
  private final DatagramChannel placeholder = DatagramChannel.open(StandardProtocolFamily.INET);

  private final int port;

  RawSocketTransport(EventLoop loop, InetAddress pcscf, Listener listener) throws IOException {
    this.loop = loop;
    this.pcscf = pcscf;
    this.listener = listener;
    port = placeholder.bind(null).socket().getLocalPort();
    reader.setDaemon(true);
  }

  void start() {
    reader.start();
  }

  /** The unprotected port of every phone. */
  int port() {
    return port;
  }

  void sendUdp(InetAddress phone, byte[] datagram) throws IOException {
    udp.send(phone, pcscf, out.clear().put(datagram).flip());
  }

  void sendEsp(InetAddress phone, byte[] packet) throws IOException {
    esp.send(phone, pcscf, out.clear().put(packet).flip());
  }

  /** With header and checksum (RFC 768). */
  static byte[] datagram(InetSocketAddress from, InetSocketAddress to, byte[] message) {
    int length = UDP_HEADER + message.length;
    ByteBuffer datagram = ByteBuffer.allocate(length);
    datagram.putShort((short) from.getPort()).putShort((short) to.getPort());
    datagram.putShort((short) length).putShort((short) 0).put(message);
    long sum = UDP + length + sum(datagram.array());
    sum += sum(from.getAddress().getAddress()) + sum(to.getAddress().getAddress());
    // In ones' complement, that is the negated sum; it is never zero, which would mean none.
    return datagram.putShort(6, (short) (0xFFFF - sum % 0xFFFF)).array();
  }

  private static long sum(byte[] octets) {
    ByteBuffer words = ByteBuffer.wrap(octets);
    long sum = 0;
    while (words.remaining() >= Integer.BYTES) {
      sum += Integer.toUnsignedLong(words.getInt());
    }
    for (int shift = 24; words.hasRemaining(); shift -= 8) {
      sum += Byte.toUnsignedLong(words.get()) << shift;
    }
    return sum;
  }

  private void read() {
    while (poller.await()) {
      take(udp, false);
      take(esp, true);
    }
  }

  private void take(RawSocket socket, boolean isEsp) {
    for (int i = 0; i < BURST; i++) {
      RawSocket.Route route = socket.receive(in);
      if (route == null) {
        return;
      }
      pass(route, isEsp);
    }
  }

  private void pass(RawSocket.Route route, boolean isEsp) {
    if (route.source().equals(pcscf) && in.remaining() > UDP_HEADER) {
      byte[] packet = new byte[in.remaining()];
      in.get(packet);
      if (isEsp || ByteBuffer.wrap(packet).getChar(2) == port) {
        loop.execute(() -> listener.onPacket(route.destination(), isEsp, packet));
      }
    }
  }

  /** Not on the loop. */
  @Override
  public void close() {
    try {
      poller.stopAndClose(reader);
      placeholder.close();
      loop.run(
          () -> {
            udp.close();
            esp.close();
          });
    } catch (IOException e) {
      LOG.log(Level.WARNING, "Cannot close the raw sockets", e);
    }
  }
}
