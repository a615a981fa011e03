package org.sallyport.container;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import javax.servlet.sip.SipServlet;
import javax.servlet.sip.SipServletResponse;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.SipReason;
import org.sallyport.sip.message.HeaderField;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.SipMessageParser;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sip.transaction.RequestContext;
import org.sallyport.sip.transport.CoreTransportPolicy;

/** Transactions and proxying. */
class SipNodeTest extends ProxyBetweenPeers {
  @ParameterizedTest
  @ValueSource(
      strings = {"BYE", "PRACK", "UPDATE", "INFO", "INVITE", "MESSAGE", "REGISTER", "OPTIONS"})
  void everyRequestInADialogReachesTheServletAndLeavesNoSession(String method) throws Exception {
    caller.send(at, request(method, 2, "1", ";tag=b", "RAck: 1 1 INVITE\n"));
    SipMessage proxied = callee.next();
    assertThat(proxied.entries("Via")).hasSize(2);
    assertThat(proxied.entries("Route")).isEmpty();
    assertThat(proxied.first("Max-Forwards")).contains("69");
    callee.answer(at, proxied, 200);

    SipMessage response = caller.nextAfter();
    assertThat(response.status()).isEqualTo(200);
    assertThat(response.entries("Via"))
        .singleElement()
        .asString()
        .contains("received=127.0.0.1")
        .doesNotContain("maddr");
    assertThat(seen).containsExactly(method, "200");
    await().until(() -> node.sessions() == 0 && node.transactions() == 0);
  }

  @Test
  void aRepeatedRequestGetsTheSameAnswerWithoutTheServlet() throws Exception {
    String message = request("MESSAGE", 1, "1", "", "");
    caller.send(at, message);
    callee.answer(at, callee.next(), 404);
    SipMessage first = caller.next();
    await().until(() -> node.sessions() == 0 && node.transactions() == 0);

    caller.send(at, message);

    assertThat(caller.next().fields()).isEqualTo(first.fields());
    assertThat(seen).containsExactly("MESSAGE", "404");
  }

  @Test
  void aRepeated200AndItsAckPassTheServletToo() throws Exception {
    caller.send(at, request("INVITE", 1, "1", "", ""));
    SipMessage invite = callee.next();
    callee.answer(
        at, invite, 183, new HeaderField("Require", "100rel"), new HeaderField("RSeq", "1"));
    assertThat(caller.nextAfter().status()).isEqualTo(183);
    callee.answer(at, invite, 200);
    assertThat(caller.next().status()).isEqualTo(200);
    await().until(() -> node.sessions() == 0 && node.transactions() == 0);

    callee.answer(at, invite, 200);
    assertThat(caller.next().first("X-Seen")).contains("yes");
    caller.send(at, request("ACK", 1, "2", ";tag=b", ""));

    assertThat(callee.nextAfter(invite).method()).isEqualTo("ACK");
    assertThat(seen).containsExactly("INVITE", "183", "200", "200", "ACK");
  }

  @Test
  void aCancelWaitsForAProvisionalResponse() throws Exception {
    caller.send(at, request("INVITE", 1, "1", "", ""));
    SipMessage invite = callee.next();
    caller.send(at, request("CANCEL", 1, "1", "", "Reason: SIP;cause=200\n"));
    assertThat(caller.nextAfter().method()).isEqualTo("CANCEL");

    callee.answer(at, invite, 100);
    SipMessage cancel = callee.nextAfter(invite);
    assertThat(cancel.topVia()).isEqualTo(invite.topVia());
    assertThat(cancel.first("Reason")).contains("SIP;cause=200");
    callee.answer(at, cancel, 200);
    callee.answer(at, invite, 487);

    assertThat(callee.nextAfter(invite, cancel).method()).isEqualTo("ACK");
    assertThat(caller.next().status()).isEqualTo(487);
    await().until(() -> node.sessions() == 0);
  }

  @Test
  void theFirstAnswerToAForkCancelsTheOtherBranch() throws Exception {
    try (Peer other = new Peer()) {
      onRequest =
          (request, context) ->
              context.fork(
                  List.of(
                      new RequestContext.Target(
                          "urn:service:sos", List.of(SipUri.route("", other.address()))),
                      new RequestContext.Target(
                          "sip:" + Addresses.hostPort(callee.address()), List.of())));
      caller.send(at, request("INVITE", 1, "1", "", ""));
      SipMessage ringing = other.next();
      assertThat(ringing.requestUri()).isEqualTo("urn:service:sos");
      other.answer(at, ringing, 180);
      assertThat(caller.nextAfter().status()).isEqualTo(180);

      callee.answer(at, callee.next(), 200);

      assertThat(caller.next().status()).isEqualTo(200);
      assertThat(other.nextAfter(ringing).method()).isEqualTo("CANCEL");
      other.answer(at, ringing, 487);
      await().until(() -> node.sessions() == 0);
    }
  }

  @Test
  void theSourceIsStillKnownAfterAsynchronousWork() throws Exception {
    onRequest =
        (request, context) ->
            CompletableFuture.runAsync(
                () ->
                    context.resume(
                        () -> {
                          SipServletResponse response = request.createResponse(200);
                          response.setHeader(
                              "X-Source", Addresses.hostPort(context.arrival().remote()));
                          response.setExpires(10);
                          try {
                            response.send();
                          } catch (IOException e) {
                            throw new UncheckedIOException(e);
                          }
                        }));
    caller.send(at, request("SUBSCRIBE", 1, "1", "", "Event: reg\n"));

    assertThat(caller.next().first("X-Source")).contains(Addresses.hostPort(caller.address()));
    await().until(() -> node.sessions() == 0);
  }

  @Test
  void aResponseThatCrashesTheServletIsNotPassedOn() throws Exception {
    onResponse =
        response -> {
          throw new IllegalStateException();
        };
    caller.send(at, request("REGISTER", 1, "1", "", ""));
    callee.answer(at, callee.next(), 401, new HeaderField("WWW-Authenticate", "Digest ck=\"00\""));

    SipMessage response = caller.next();
    assertThat(response.status()).isEqualTo(500);
    assertThat(response.first("WWW-Authenticate")).isEmpty();
  }

  @Test
  void aResponseCanBeReplacedByARefusal() throws Exception {
    onResponse =
        response ->
            ServletMessages.replaceWith(response, new Refusal(SipReason.INTERNAL_ERROR, "No."));
    caller.send(at, request("REGISTER", 1, "1", "", ""));
    callee.answer(
        at, callee.next(), 200, new HeaderField("Service-Route", "<sip:orig@example.org;lr>"));

    SipMessage response = caller.next();
    assertThat(response.status()).isEqualTo(500);
    assertThat(response.first("Warning")).contains("399 sallyport \"internal-error: No.\"");
    assertThat(response.select("Service-Route", "Contact")).isEmpty();
  }

  @Test
  void aNextHopThatIsNoNamedPeerIsNotContacted() throws Exception {
    caller.send(at, request("MESSAGE", 1, "1", "", "Route: <sip:127.0.0.9;lr>\n"));

    assertThat(caller.next().status()).isEqualTo(403);
    assertThat(reasons).containsExactly("untrusted-peer");
  }

  @ParameterizedTest
  @CsvSource({
    "'CSeq: 1 MESSAGE', 'CSeq: 1 INVITE', 400",
    "'Call-ID:', 'X:', 400",
    "' SIP/2.0\n', ' SIP/3.0\n', 505",
    "'Content-Length: 0', 'Content-Length: 9', 400",
    "'Content-Length: 0', 'Max-Forwards: 0', 483",
    "'Content-Length: 0', 'To: <sip:eve@x>', 400"
  })
  void aBadRequestIsAnsweredWithItsCause(String good, String bad, int status) throws Exception {
    caller.send(at, request("MESSAGE", 1, "1", "", "").replace(good, bad));

    SipMessage response = caller.next();
    assertThat(response.status()).isEqualTo(status);
    assertThat(response.first("Warning")).isPresent();
  }

  @Test
  void aRequestOverTcpIsAnsweredOnItsConnection() throws Exception {
    try (Socket socket = new Socket(at.getAddress(), at.getPort())) {
      socket.setSoTimeout(20_000);
      socket
          .getOutputStream()
          .write(
              request("MESSAGE", 1, "1", "", "")
                  .replace("\n", "\r\n")
                  .getBytes(StandardCharsets.UTF_8));
      callee.answer(at, callee.next(), 202);

      assertThat(new String(socket.getInputStream().readNBytes(11), StandardCharsets.UTF_8))
          .isEqualTo("SIP/2.0 202");
    }
  }

  @Test
  void theNodesOwnRequestIsRepeatedUntilItIsAnswered() throws Exception {
    byte[] text = request("NOTIFY", 1, "1", ";tag=b", "").getBytes(StandardCharsets.UTF_8);
    CompletableFuture<SipMessage> answer =
        node.send(SipMessageParser.datagram(text, 0, text.length));

    assertThat(callee.next().method()).isEqualTo("NOTIFY");
    callee.answer(at, callee.next(), 200);

    assertThat(answer.get(20, TimeUnit.SECONDS).status()).isEqualTo(200);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "wsinv",
        "intmeth",
        "esc01",
        "escnull",
        "esc02",
        "lwsdisp",
        "longreq",
        "dblreq",
        "semiuri",
        "transports",
        "mpart01"
      })
  void theValidRequestsOfRfc4475AreProxied(String name) throws Exception {
    Path file =
        Path.of(System.getProperty("project.root"), "../shared/conformance/rfc4475", name + ".dat");
    Assumptions.assumeTrue(
        Files.exists(file), "skipped: the RFC 4475 messages are not beside the project");
    onRequest =
        (request, context) -> {
          request.setHeader("Route", SipUri.route("", callee.address()));
          context.forward();
        };
    caller.send(at, Files.readAllBytes(file));

    await().until(() -> !seen.isEmpty() || !reasons.isEmpty());
    assertThat(reasons).isEmpty();
    callee.answer(at, callee.next(), 404);
    assertThat(caller.nextAfter().status()).isEqualTo(404);
  }

  @Test
  void closingLeavesNoThread() throws IOException {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    new SipNode(
            "brief",
            threads,
            new SipServlet() {},
            new CoreTransportPolicy(at, peer -> false),
            (who, why) -> {})
        .close();

    await()
        .untilAsserted(
            () ->
                assertThat(before)
                    .containsAll(
                        Thread.getAllStackTraces().keySet().stream()
                            .filter(thread -> !thread.getName().startsWith("awaitility"))
                            .toList()));
  }
}
