package org.sallyport.sipapp.flow.overload;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sallyport.core.net.Transport;
import org.sallyport.phone.Outcome;
import org.sallyport.phone.RegisterPlan;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.Peer;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** The limits on SIP in docs/limits.md: what is just inside passes, and what is past is told. */
@LabTest
class LimitsIT {
  private static final InetSocketAddress PCSCF = new InetSocketAddress(Lab.SERVER_V4, 5060);

  private final Lab lab = Lab.get();

  @Test
  void aRegisterNearEveryLimitSucceeds() {
    User user = User.fresh();
    user.wire().edit(register -> padded(register, 150, 180));

    user.register();

    user.awaitSets("current");
  }

  @ParameterizedTest
  @CsvSource({"1, 33000, octets", "201, 1, header lines"})
  void tooLargeADatagramGets513(int lines, int width, String named) {
    long before = lab.refusals("message-too-large");

    Outcome outcome = register(sm1 -> padded(sm1, lines, width));

    assertThat(Refused.with(outcome, 513, "message-too-large")).contains(named);
    Lab.eventually(() -> assertThat(lab.refusals("message-too-large")).isGreaterThan(before));
  }

  @Test
  void tooLongACallIdGets513() {
    try (Peer peer = new Peer(lab.newAddress(), 0)) {
      peer.send(
          peer.request("REGISTER", "sip:" + Lab.DOMAIN).with("Call-ID", "x".repeat(513)), PCSCF);

      assertThat(Refused.with(peer.next(), 513, "message-too-large")).contains("Call-ID");
    }
  }

  @ParameterizedTest
  @CsvSource({"65, 1, 64 entries", "1, 8200, 8192 characters"})
  void tooLargeAnOfferGets400(int entries, int width, String named) {
    String offer = String.join(",", Collections.nCopies(entries, "x".repeat(width)));

    Outcome outcome = register(sm1 -> sm1.with("Security-Client", offer));

    assertThat(Refused.with(outcome, 400, "malformed-security-header")).contains(named);
  }

  @Test
  void tooLargeABodyOnTcpGets513AndTheConnectionGoesOn() {
    User user = User.registered(config -> config.transport(Transport.TCP));

    Refused.with(user.phone().message(user.tel(), "x".repeat(100_000)), 513, "message-too-large");

    user.reach(user);
  }

  @Test
  void aHeadWithoutEndLosesItsConnection() throws IOException {
    try (Socket socket = connect(lab.newAddress())) {
      Refused.silently("message-too-large", () -> write(socket, "REGISTER " + "x".repeat(33_000)));

      assertClosed(socket);
    }
  }

  @Test
  void aSenderThatDoesNotFinishItsMessageLosesItsConnection() throws IOException {
    long before = lab.refusals("slow-peer");
    try (Socket socket = connect(lab.newAddress())) {
      socket.setSoTimeout((int) Lab.PATIENCE.multipliedBy(2).toMillis());
      write(socket, "REGISTER sip:" + Lab.DOMAIN + " SIP/2.0\r\n");
      // Once a later connection has been served, the server has read that line.
      User.registered(config -> config.transport(Transport.TCP));
      lab.skip(Duration.ofSeconds(32));
      assertClosed(socket);
      assertThat(lab.refusals("slow-peer")).isGreaterThan(before);
    }
  }

  @Test
  void oneAddressGetsSoManyConnections() throws IOException {
    InetAddress greedy = lab.newAddress();
    long before = lab.refusals("too-many-connections");
    List<Socket> sockets = new ArrayList<>();
    try {
      for (int i = 0; i <= 256; i++) {
        sockets.add(connect(greedy));
      }

      assertClosed(sockets.get(256));
      assertThat(lab.refusals("too-many-connections")).isEqualTo(before + 1);
      write(sockets.get(255), "\r\n\r\n");
      assertThat(sockets.get(255).getInputStream().readNBytes(2)).containsExactly('\r', '\n');
      User.registered(config -> config.transport(Transport.TCP)).awaitSets("current");
    } finally {
      for (Socket socket : sockets) {
        socket.close();
      }
    }
  }

  private static Outcome register(UnaryOperator<SipMessage> editor) {
    return User.fresh().phone().register(new RegisterPlan().editing(editor));
  }

  private static SipMessage padded(SipMessage message, int lines, int width) {
    return message.plus("X-Padding", Collections.nCopies(lines, "x".repeat(width)));
  }

  private static Socket connect(InetAddress from) throws IOException {
    Socket socket = new Socket(PCSCF.getAddress(), PCSCF.getPort(), from, 0);
    socket.setSoTimeout((int) Lab.PATIENCE.toMillis());
    return socket;
  }

  private static void write(Socket socket, String text) {
    try {
      socket.getOutputStream().write(text.getBytes(StandardCharsets.US_ASCII));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void assertClosed(Socket socket) throws IOException {
    try {
      assertThat(socket.getInputStream().read()).isEqualTo(-1);
    } catch (SocketException e) {
      assertThat(e).hasMessageContaining("reset");
    }
  }
}
