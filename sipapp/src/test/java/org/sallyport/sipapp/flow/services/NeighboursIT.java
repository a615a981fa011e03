package org.sallyport.sipapp.flow.services;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Transport;
import org.sallyport.cx.Sar;
import org.sallyport.cx.ServerName;
import org.sallyport.cx.diameter.CxClient;
import org.sallyport.diameter.DiameterIdentity;
import org.sallyport.phone.IncomingCall;
import org.sallyport.phone.OutgoingCall;
import org.sallyport.phone.io.Flow;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.sipapp.lab.ExternalNode;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.OpenCore;
import org.sallyport.sipapp.lab.Peer;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** What SMS centres and trunks of other makes expect of a core. */
@LabTest(OpenCore.SETTINGS)
class NeighboursIT {
  private static final InetSocketAddress ICSCF = new InetSocketAddress(OpenCore.CORE, 4060);

  private final Lab lab = Lab.get();
  private final InetAddress serverAddress = lab.newAddress();
  private final InetAddress trunkAddress = lab.newAddress();
  private final ExternalNode server = new ExternalNode(serverAddress);
  private final ExternalNode trunk = new ExternalNode(trunkAddress);
  private final User user = User.registered();

  @BeforeEach
  void nameThem() {
    lab.change("application-servers=" + Addresses.text(serverAddress), "routes=+33=" + trunk.uri());
  }

  @AfterEach
  void close() {
    server.close();
    trunk.close();
    lab.undoChanges();
  }

  @ParameterizedTest
  @ValueSource(ints = {4060, 6060})
  void aServerFollowsARegistrationByTheRegEvent(int port) {
    SipMessage subscribe =
        server
            .socket
            .request("SUBSCRIBE", user.sip())
            .plus("Event", "reg")
            .plus("Contact", "<" + server.uri() + ">");
    server.socket.send(subscribe, new InetSocketAddress(OpenCore.CORE, port));
    List<SipMessage> both =
        Stream.generate(server::next)
            .limit(2)
            .sorted(Comparator.comparing(SipMessage::isRequest))
            .toList();
    assertThat(both.get(0).status()).isEqualTo(200);
    assertThat(both.get(1).body()).contains(user.tel(), "state=\"active\"");
    server.send(server.response(both.get(1), 200));

    user.phone().deregister().orThrow();

    assertThat(server.answer("NOTIFY", 200).body()).contains("event=\"unregistered\"");
    Refused.with(server.ask(subscribe), 480, "callee-not-registered");
  }

  @Test
  void aPhoneIsStillReachedIfTheHssDoesNotKnowThatItIsRegistered() {
    CxClient.Options options =
        new CxClient.Options(
            new DiameterIdentity("forgetting.test", Lab.DOMAIN),
            OpenCore.PEER,
            new InetSocketAddress(OpenCore.CORE, 3868),
            Lab.PATIENCE);
    try (CxClient cx = CxClient.start(options, null)) {
      Lab.eventually(() -> assertThat(cx.isConnected()).isTrue());
      cx.serverAssignment(
              Sar.of(
                  new Impi(user.impi()),
                  new Impu(user.sip()),
                  new ServerName("sip:10.44.0.1:6060"),
                  Sar.Type.USER_DEREGISTRATION))
          .join();
    }
    assertThat(user.isRegisteredInHss()).isFalse();

    User.registered().reach(user);
  }

  @Test
  void aServerCannotReportAPhoneAsLost() {
    String path = user.received(it -> it.status() == 200).message().header("Path").orElseThrow();
    server.socket.send(
        server
            .socket
            .request("SUBSCRIBE", user.sip())
            .plus("Event", "reg")
            .plus("Contact", "<" + server.uri() + ">")
            .plus("P-Asserted-Identity", path)
            .plus("Reason", "SIP;cause=430"),
        ICSCF);
    server.next();
    user.reach(user);
  }

  @Test
  void aServerCallsAndTextsThroughTheIcscf() {
    server.socket.send(
        server.socket.request("MESSAGE", user.tel()).withBody("text/plain", "sms"), ICSCF);
    assertThat(user.phone().awaitMessage().body()).isEqualTo("sms");
    assertThat(server.next().status()).isEqualTo(200);

    server.socket.send(
        server.socket.request("INVITE", user.tel()).plus("Contact", "<" + server.uri() + ">"),
        ICSCF);
    IncomingCall call = user.phone().awaitCall();
    call.sendAnswer();
    server.send(server.asCaller("ACK", 1, server.next()));
    CompletableFuture<SipMessage> bye = CompletableFuture.supplyAsync(call::hangUp);
    server.answer("BYE", 200);
    assertThat(bye.join().status()).isEqualTo(200);
  }

  @Test
  void aServerMayTakeAsLongOverAMessageAsItMaySendNo100() {
    lab.change("server-timeout=1");
    Ifc.give(user, Ifc.of(1, server.uri(), "MESSAGE").required());
    CompletableFuture<SipMessage> sent =
        CompletableFuture.supplyAsync(() -> user.phone().message("tel:+7", "text"));
    SipMessage message = server.next("MESSAGE");

    await().during(Duration.ofMillis(1500)).until(() -> !sent.isDone());
    server.send(server.response(message, 202));

    assertThat(sent.join().status()).isEqualTo(202);
  }

  @Test
  void aServiceCodeReachesAServerWhose200NeedsNoExpires() {
    Ifc.give(user, Ifc.of(1, server.uri(), "SUBSCRIBE"));
    Flow flow = user.current().clientFlow(Transport.UDP);
    String code = "tel:*100%23;phone-context=" + Lab.DOMAIN;
    user.wire()
        .send(
            user.wire()
                .stamped(
                    user.wire()
                        .newRequest("SUBSCRIBE", code, flow)
                        .plus("Event", "message-summary")
                        .plus("Contact", "<sip:192.0.2.1>"),
                    flow),
            flow);

    assertThat(server.answer("SUBSCRIBE", 200).requestUri()).isEqualTo(code);
    assertThat(user.wire().await(it -> it.method().equals("SUBSCRIBE")).message().status())
        .isEqualTo(200);
  }

  @ParameterizedTest
  @ValueSource(strings = {"sip:10.44.0.1:6060", "sip:10.44.0.1", "sip:ping@10.44.0.1:6060"})
  void aTrunksPingIsAnsweredEvenIfItMayNotCallIn(String uri) {
    assertThat(trunk.ask(trunk.socket.request("OPTIONS", uri)).status()).isEqualTo(200);
    Refused.with(
        trunk.ask(trunk.socket.request("OPTIONS", "sip:+15550100@10.44.0.1")),
        403,
        "inbound-refused");
  }

  @Test
  void aResponseGoesToViasPortUnlessThatAsksForRport() {
    try (Peer sender = new Peer(trunkAddress, 0)) {
      SipMessage ping = trunk.socket.request("OPTIONS", "sip:10.44.0.1");
      sender.send(ping, ExternalNode.SCSCF);
      assertThat(trunk.next().status()).isEqualTo(200);

      sender.send(
          trunk.socket.stamped(ping).edit("Via", via -> via + ";rport"), ExternalNode.SCSCF);
      assertThat(sender.next().status()).isEqualTo(200);
    }
  }

  @Test
  void aTrunks503ReachesThePhoneAs500() {
    OutgoingCall call = user.phone().call("tel:+33123");
    trunk.send(trunk.response(trunk.next("INVITE"), 503).plus("Retry-After", "300"));

    SipMessage failure = call.awaitFinalResponse();
    assertThat(failure.status()).isEqualTo(500);
    assertThat(failure.header("Retry-After")).isEmpty();
  }

  @Test
  void aLargeRequestTriesTcpTwiceIfThatIsResetAndThenUdp() throws IOException {
    String text = "x".repeat(1400);
    int port = Integer.parseInt(trunk.uri().replaceFirst(".*:", ""));
    try (ServerSocket listener = new ServerSocket(port, 1, trunkAddress)) {
      listener.setSoTimeout((int) Lab.PATIENCE.toMillis());
      CompletableFuture<SipMessage> sent =
          CompletableFuture.supplyAsync(() -> user.phone().message("tel:+33123", text));
      for (int i = 0; i < 2; i++) {
        try (Socket connection = listener.accept()) {
          assertThat(connection.getInputStream().readNBytes(7)).asString().isEqualTo("MESSAGE");
          connection.setSoLinger(true, 0);
        }
      }

      assertThat(trunk.answer("MESSAGE", 202).body()).isEqualTo(text);
      assertThat(sent.join().status()).isEqualTo(202);
    }
  }

  @Test
  void aLargeRequestFallsBackToUdpIfTheConnectionIsNeverAccepted() throws IOException {
    int port = Integer.parseInt(trunk.uri().replaceFirst(".*:", ""));
    // With its queue full, the kernel drops further SYNs as a firewall would.
    try (ServerSocket listener = new ServerSocket(port, 1, trunkAddress);
        Socket one = new Socket(trunkAddress, listener.getLocalPort());
        Socket two = new Socket(trunkAddress, port)) {
      assertThat(List.of(one, two)).allMatch(Socket::isConnected);
      CompletableFuture<SipMessage> sent =
          CompletableFuture.supplyAsync(() -> user.phone().message("tel:+33123", "x".repeat(1400)));

      assertThat(trunk.answer("MESSAGE", 202).values("Via").get(0)).startsWith("SIP/2.0/UDP");
      assertThat(sent.join().status()).isEqualTo(202);
    }
  }
}
