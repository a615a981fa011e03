package org.sallyport.ipsec.linux;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.net.Addresses;

/** A UDP socket on one IPv4 address. Any thread may send; one at a time may receive. */
public final class UdpSocket implements AutoCloseable {
  private static final int SOCK_DGRAM = 2;
  private static final int SOL_IP = 0;
  private static final int IP_FREEBIND = 15;
  private static final int SOL_UDP = 17;
  private static final int UDP_ENCAP = 100;
  private static final int SOCKADDR_IN = 16;

  /** The kind of encapsulation that RFC 3948 defines, for a socket and for an SA. */
  public static final int ESP_IN_UDP = 2;

  private final Descriptor socket;
  private final InetSocketAddress local;

  /**
   * @param port zero for any
   * @param mayBeAbsent whether the address need not be on this machine yet
   */
  public UdpSocket(InetAddress address, int port, boolean mayBeAbsent) throws IOException {
    if (Family.of(address) != Family.IPV4) {
      throw new IOException("ESP goes inside UDP on IPv4 only");
    }
    socket =
        Descriptor.socket(
            Family.IPV4.number(), SOCK_DGRAM | Descriptor.NONBLOCK, 0, "a UDP socket");
    try {
      RawSocket.prepareForEsp(socket, Family.IPV4);
      socket.set(SOL_IP, IP_FREEBIND, mayBeAbsent ? 1 : 0);
      byte[] name = name(new InetSocketAddress(address, port));
      if (Libc.bind(socket.fd(), name, SOCKADDR_IN) < 0
          || Libc.getsockname(socket.fd(), name, new int[] {SOCKADDR_IN}) < 0) {
        throw Errno.last("bind a UDP socket");
      }
      local = read(name);
    } catch (Errno e) {
      socket.close();
      throw e;
    }
  }

  public Descriptor descriptor() {
    return socket;
  }

  public InetSocketAddress local() {
    return local;
  }

  /** From now on the kernel hands arriving ESP to its own SAs, and drops keep-alives. */
  public void decapsulateInKernel() throws Errno {
    socket.set(SOL_UDP, UDP_ENCAP, ESP_IN_UDP);
  }

  /** Sends a direct buffer from its start to its limit. */
  public void send(InetSocketAddress to, ByteBuffer payload) throws Errno {
    if (Libc.sendto(socket.fd(), payload.rewind(), payload.limit(), 0, name(to), SOCKADDR_IN) < 0) {
      throw Errno.last("send to " + Addresses.hostPort(to));
    }
  }

  /** Fills a direct buffer up to its limit, and returns the sender. Null if nothing waits. */
  public @Nullable InetSocketAddress receive(ByteBuffer into) {
    byte[] name = new byte[SOCKADDR_IN];
    long length =
        Libc.recvfrom(socket.fd(), into.clear(), into.capacity(), 0, name, new int[] {SOCKADDR_IN});
    if (length < 0) {
      return null;
    }
    into.limit((int) length);
    return read(name);
  }

  private static byte[] name(InetSocketAddress socket) {
    return Descriptor.value(SOCKADDR_IN)
        .putShort((short) Family.IPV4.number())
        .order(ByteOrder.BIG_ENDIAN)
        .putChar((char) socket.getPort())
        .put(socket.getAddress().getAddress())
        .array();
  }

  private static InetSocketAddress read(byte[] name) {
    ByteBuffer struct = ByteBuffer.wrap(name);
    return new InetSocketAddress(Family.IPV4.addressAt(struct, 4), struct.getChar(2));
  }

  @Override
  public void close() {
    socket.close();
  }
}
