package org.sallyport.diameter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jdiameter.api.Message;
import org.jdiameter.client.api.IMessage;
import org.jdiameter.client.impl.parser.MessageParser;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** When a client comes back to a server that has sent it a DPR (RFC 6733 5.4). */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class DisconnectCauseTest {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  private final ManualTime time = new ManualTime();
  private final MessageParser parser = new MessageParser();
  private ServerSocket server;
  private DiameterClient<Lighting.Verb> client;

  @BeforeEach
  void start() throws IOException {
    server = new ServerSocket(0, 1, LOOPBACK);
    client =
        DiameterClient.start(
            new Lighting(false, List.of(Lighting.Verb.RENT)),
            new DiameterClient.Options(
                new DiameterIdentity("stage.hall.test", "hall.test"),
                LOOPBACK,
                new InetSocketAddress(LOOPBACK, server.getLocalPort()),
                Duration.ofSeconds(30)),
            (command, request) -> new CompletableFuture<>(),
            time);
  }

  @AfterEach
  void close() throws IOException {
    server.close();
    client.close();
  }

  @Test
  void aServerThatRebootsIsDialledWithoutDelay() throws Exception {
    disconnect(0);

    try (Socket again = server.accept()) {
      assertThat(read(again).getCommandCode()).isEqualTo(Message.CAPABILITIES_EXCHANGE_REQUEST);
    }
  }

  @Test
  void aBusyServerIsLeftAloneForThirtySecondsWhateverIsToBeSent() throws Exception {
    disconnect(1);

    assertThat(rent()).isCompletedExceptionally();
    assertThat(client.status().detail()).endsWith("BUSY");
    assertStaysAwayFor(Duration.ofSeconds(30));
  }

  @Test
  void aServerThatExpectsNoMessagesIsLeftAloneForFiveMinutes() throws Exception {
    disconnect(2);

    assertStaysAwayFor(Duration.ofMinutes(5));
  }

  @Test
  void aRequestShortensThatToThirtySeconds() throws Exception {
    disconnect(2);

    assertThat(rent()).isCompletedExceptionally();
    assertStaysAwayFor(Duration.ofSeconds(30));
  }

  private CompletableFuture<Result> rent() {
    return client.send(new Request<>(Lighting.Verb.RENT, "1", out -> {}, Result::read));
  }

  private void assertStaysAwayFor(Duration delay) throws Exception {
    time.advance(delay.minusSeconds(1));
    server.setSoTimeout(300);
    assertThatThrownBy(server::accept).isInstanceOf(SocketTimeoutException.class);

    time.advance(Duration.ofSeconds(1));
    server.setSoTimeout(30_000);
    try (Socket again = server.accept()) {
      assertThat(read(again).getCommandCode()).isEqualTo(Message.CAPABILITIES_EXCHANGE_REQUEST);
    }
  }

  private void disconnect(int cause) throws Exception {
    try (Socket socket = server.accept()) {
      IMessage cea = parser.createEmptyMessage(read(socket));
      cea.setRequest(false);
      new Avps(cea.getAvps()).put(BaseAvp.RESULT_CODE, 2001).put(BaseAvp.VENDOR_ID, 0);
      write(socket, cea);
      await().until(client::isConnected);

      IMessage dpr = parser.createEmptyMessage(Message.DISCONNECT_PEER_REQUEST, 0);
      dpr.setRequest(true);
      new Avps(dpr.getAvps()).put(BaseAvp.DISCONNECT_CAUSE, cause);
      write(socket, dpr);
      assertThat(Result.read(new Avps(read(socket).getAvps()))).isEqualTo(Result.SUCCESS);
      assertThat(socket.getInputStream().read()).isEqualTo(-1);
    }
  }

  private IMessage read(Socket socket) throws Exception {
    DataInputStream in = new DataInputStream(socket.getInputStream());
    return parser.createMessage(
        new Frames(new Lighting(false, List.of()), 4096).read(in.read(), in));
  }

  private void write(Socket socket, IMessage message) throws Exception {
    new Avps(message.getAvps())
        .put(BaseAvp.ORIGIN_HOST, "depot.city.test")
        .put(BaseAvp.ORIGIN_REALM, "city.test");
    socket.getOutputStream().write(parser.encodeMessage(message).array());
  }
}
