package org.sallyport.container;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.text.ParseException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.sallyport.core.net.Addresses;
import org.sallyport.sip.message.HeaderField;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.SipMessageParser;

/** A bare UDP socket that plays a SIP peer on loopback. */
final class Peer implements AutoCloseable {
  private final DatagramSocket socket = new DatagramSocket(0, InetAddress.getLoopbackAddress());

  Peer() throws IOException {
    socket.setSoTimeout(5_000);
  }

  static InetSocketAddress freeAddress() throws IOException {
    try (Peer peer = new Peer()) {
      return peer.address();
    }
  }

  InetSocketAddress address() {
    return (InetSocketAddress) socket.getLocalSocketAddress();
  }

  void send(InetSocketAddress to, String text) throws IOException {
    send(to, text.replace("\n", "\r\n").getBytes(StandardCharsets.UTF_8));
  }

  void send(InetSocketAddress to, byte[] octets) throws IOException {
    socket.send(new DatagramPacket(octets, octets.length, to));
  }

  /** Answers as a UAS does, with more header lines if given. */
  void answer(InetSocketAddress to, SipMessage request, int status, HeaderField... more)
      throws IOException {
    List<HeaderField> fields = new ArrayList<>(request.select("From", "Call-ID", "CSeq"));
    fields.add(
        new HeaderField(
            "To",
            request.first("To").orElseThrow()
                + (request.toTag().isEmpty() ? ";tag=" + address().getPort() : "")));
    fields.add(new HeaderField("Contact", "<sip:" + Addresses.hostPort(address()) + ">"));
    fields.addAll(List.of(more));
    send(to, SipMessage.response(status, "Status", fields).via(request.entries("Via")).octets());
  }

  byte[] nextOctets() throws IOException {
    DatagramPacket packet = new DatagramPacket(new byte[65_536], 65_536);
    socket.receive(packet);
    return Arrays.copyOf(packet.getData(), packet.getLength());
  }

  SipMessage next() throws IOException, ParseException {
    byte[] octets = nextOctets();
    return SipMessageParser.datagram(octets, 0, octets.length);
  }

  /** The next message that is neither a 100 nor a repeat of {@code earlier}. */
  SipMessage nextAfter(SipMessage... earlier) throws IOException, ParseException {
    while (true) {
      SipMessage message = next();
      if (message.status() != 100
          && Arrays.stream(earlier).noneMatch(old -> isSame(old, message))) {
        return message;
      }
    }
  }

  private static boolean isSame(SipMessage one, SipMessage other) {
    return one.startLine().equals(other.startLine()) && one.fields().equals(other.fields());
  }

  @Override
  public void close() {
    socket.close();
  }
}
