package org.sallyport.sipapp.lab;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.UUID;
import org.sallyport.core.net.Addresses;
import org.sallyport.phone.sip.SipMessage;

/** A bare SIP socket on the phones' side: a stranger, or another node of the core. */
public final class Peer implements AutoCloseable {
  private final DatagramSocket socket;
  private final Set<String> seen = new HashSet<>();
  private SocketAddress lastSender;

  public Peer(InetAddress address, int port) {
    try {
      socket = new DatagramSocket(port, address);
      socket.setSoTimeout((int) Lab.PATIENCE.toMillis());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public String hostPort() {
    return Addresses.hostPort((InetSocketAddress) socket.getLocalSocketAddress());
  }

  /** A request from this socket, outside any dialog. */
  public SipMessage request(String method, String uri) {
    return stamped(
        SipMessage.request(method, uri)
            .plus("Max-Forwards", "70")
            .plus("From", "<sip:peer@" + hostPort() + ">;tag=" + UUID.randomUUID())
            .plus("To", "<" + uri + ">")
            .plus("Call-ID", UUID.randomUUID().toString())
            .plus("CSeq", "1 " + method));
  }

  public SipMessage stamped(SipMessage request) {
    return request
        .without("Via")
        .withFirst("Via", "SIP/2.0/UDP " + hostPort() + ";branch=z9hG4bK" + UUID.randomUUID());
  }

  public void send(SipMessage message, SocketAddress to) {
    byte[] octets = message.bytes();
    try {
      socket.send(new DatagramPacket(octets, octets.length, to));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Sends to where the last message came from. */
  public void reply(SipMessage message) {
    send(message, lastSender);
  }

  /** The next message, without 100s and repeats. */
  public SipMessage next() {
    DatagramPacket packet = new DatagramPacket(new byte[65_535], 65_535);
    try {
      while (true) {
        socket.receive(packet);
        SipMessage message = SipMessage.parse(Arrays.copyOf(packet.getData(), packet.getLength()));
        if (message.status() != 100 && seen.add(message.toString())) {
          lastSender = packet.getSocketAddress();
          return message;
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    socket.close();
  }
}
