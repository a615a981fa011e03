package org.sallyport.ipsec.nat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.sallyport.core.esp.Side;
import org.sallyport.core.net.EncapsulationPort;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.ipsec.linux.Errno;
import org.sallyport.ipsec.linux.UdpSocket;
import org.sallyport.ipsec.table.IpsecErrors;
import org.sallyport.ipsec.table.LocalPort;

/** A back end's UDP socket on each local address that ends a tunnel. One thread opens at a time. */
public final class TunnelSockets implements AutoCloseable {
  /** The whole of a keep-alive (RFC 3948 2.3). */
  private static final byte KEEP_ALIVE = (byte) 0xFF;

  /** Has someone take the ESP that arrives. */
  public interface Listener {
    void listen(UdpSocket socket) throws IOException;
  }

  private final Side side;
  private final Listener listener;
  private final Map<InetAddress, UdpSocket> sockets = new ConcurrentHashMap<>();

  public TunnelSockets(Side side, Listener listener) {
    this.side = side;
    this.listener = listener;
  }

  public static boolean isKeepAlive(ByteBuffer datagram) {
    return datagram.remaining() == 1 && datagram.get(datagram.position()) == KEEP_ALIVE;
  }

  /** It stays open until {@link #close}. */
  public void open(InetAddress local) throws IpsecException {
    if (sockets.containsKey(local)) {
      return;
    }
    try {
      UdpSocket socket = bind(local);
      try {
        listener.listen(socket);
      } catch (IOException e) {
        socket.close();
        throw e;
      }
      sockets.put(local, socket);
    } catch (IOException e) {
      throw IpsecErrors.explained(
          "UDP port "
              + new LocalPort(local, EncapsulationPort.STANDARD.number())
              + " could not be opened for NAT traversal",
          e,
          Errno.is(e, Errno.EADDRINUSE)
              ? "Stop the program that uses it, such as an IKE daemon."
              : "");
    }
  }

  private UdpSocket bind(InetAddress local) throws IOException {
    try {
      // A standby P-CSCF holds its SAs before it has their address.
      return new UdpSocket(local, EncapsulationPort.STANDARD.number(), side == Side.PCSCF);
    } catch (Errno e) {
      // The P-CSCF learns a phone's port, so any will do.
      if (side == Side.UE && Errno.is(e, Errno.EADDRINUSE)) {
        return new UdpSocket(local, 0, false);
      }
      throw e;
    }
  }

  /** For the local end of an installed set. */
  public UdpSocket at(InetAddress local) {
    return Objects.requireNonNull(sockets.get(local));
  }

  /** Sends a direct buffer to the far end, or nothing while its port is unknown. */
  public void send(TunnelEnds ends, ByteBuffer payload) throws IOException {
    Optional<EncapsulationPort> port = ends.remotePort();
    if (port.isPresent()) {
      at(ends.local()).send(new InetSocketAddress(ends.remote(), port.get().number()), payload);
    }
  }

  public void keepAlive(TunnelEnds ends) throws IOException {
    send(ends, ByteBuffer.allocateDirect(1).put(KEEP_ALIVE).flip());
  }

  @Override
  public void close() {
    sockets.values().forEach(UdpSocket::close);
  }
}
