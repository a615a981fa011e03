package org.sallyport.sip.tls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sallyport.sip.tls.TlsFixture.SOON;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** TS 33.203 O.4.2. */
class RenewalTest {
  private TlsFixture bench;

  @BeforeEach
  void start(@TempDir Path data) throws Exception {
    bench = new TlsFixture(data, TlsLimits.DEFAULT);
  }

  @AfterEach
  void stop() throws Exception {
    bench.close();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void eachLifetimeBringsAHelloRequestAndAFullHandshake(boolean tickets) throws Exception {
    OpenSsl phone = tickets ? bench.openssl("-tls1_2") : bench.openssl("-tls1_2", "-no_ticket");
    phone.context("first");
    TlsSession session = bench.heldSession();
    Set<String> ids = new HashSet<>(Set.of(session.keys().sessionId()));
    if (!tickets) {
      assertThat(phone.output()).containsIgnoringCase("Session-ID: " + session.keys().sessionId());
    }
    for (int round = 1; round <= 2; round++) {
      int done = round;
      bench.pass(TlsFixture.LIFETIME.minusSeconds(1));
      phone.context("before" + round);
      phone.awaitLines("<<< .*HelloRequest", round - 1);

      bench.pass(Duration.ofSeconds(1));
      SOON.until(() -> bench.renewals.size() == done);
      phone.context("after" + round);
      phone.awaitLines("<<< .*HelloRequest", round);
      phone.awaitLines("<<< .*ServerKeyExchange", round + 1);
      assertThat(bench.renewals).last().isEqualTo(session.keys());
      assertThat(session.keys().madeAt()).isEqualTo(bench.now());
      assertThat(ids.add(session.keys().sessionId())).isTrue();
    }
    assertThat(bench.arrivals).containsOnly(session.flow());
    assertThat(bench.refusals).isEmpty();
  }

  @Test
  void noMessageIsLostWhileOpensslRenegotiates() throws Exception {
    OpenSsl phone = bench.openssl("-tls1_2");
    phone.context("first");
    TlsSession session = bench.heldSession();
    bench.pass(TlsFixture.LIFETIME);
    int sent = 0;
    do {
      bench.server.send(session.flow(), "marker\n".getBytes(StandardCharsets.US_ASCII), () -> {});
      sent++;
      Thread.yield();
    } while (bench.renewals.isEmpty() && sent < 2000);
    phone.awaitLines("marker", sent);
    SOON.until(() -> bench.renewals.size() == 1);
    assertThat(bench.refusals).isEmpty();
  }

  @Test
  void sipFlowsWhileThePhoneHasYetToComply() throws Exception {
    JavaPhone phone = new JavaPhone(bench, "TLSv1.2");
    TlsSession session = bench.heldSession();
    bench.pass(TlsFixture.LIFETIME);
    phone.write(TlsFixture.options("meanwhile"));
    SOON.until(() -> bench.arrivals.size() == 1);
    assertThat(bench.renewals).isEmpty();

    assertThat(phone.readHead()).startsWith("SIP/2.0 200");
    CompletableFuture<String> reading = CompletableFuture.supplyAsync(() -> pong(phone));
    SOON.until(() -> bench.renewals.size() == 1);
    phone.write("\r\n\r\n");
    assertThat(reading.get(10, TimeUnit.SECONDS)).isEqualTo("\r\n");
    assertThat(session.isOpen()).isTrue();
  }

  @Test
  void onTls13EachLifetimeBringsAKeyUpdate() throws Exception {
    OpenSsl phone = bench.openssl("-tls1_3");
    phone.context("first");
    TlsSession session = bench.heldSession();
    String id = session.keys().sessionId();
    for (int round = 1; round <= 2; round++) {
      bench.pass(TlsFixture.LIFETIME);
      phone.awaitLines("<<< .*KeyUpdate", round);
      phone.context("after" + round);
      phone.awaitLines(">>> .*KeyUpdate", round);
    }
    SOON.until(() -> bench.renewals.size() == 2);
    assertThat(session.keys())
        .returns(id, HandshakeResult::sessionId)
        .returns(bench.now(), HandshakeResult::madeAt);
    assertThat(bench.refusals).isEmpty();
  }

  @Test
  void aPhoneThatDeclinesIsDroppedAndAskedAgainOnlyIfPolicyDemandsIt() throws Exception {
    for (int attempt = 0; attempt < 2; attempt++) {
      OpenSsl phone = bench.openssl("-tls1_2", "-no_renegotiation");
      bench.heldSession();
      bench.pass(TlsFixture.LIFETIME);
      assertThat(phone.awaitEnd()).containsPattern(">>> .*no_renegotiation");
      bench.awaitRefusal("tls-not-renegotiated", "declined");
    }
    bench.set("tls-demand-renegotiation", "false");
    OpenSsl phone = bench.openssl("-tls1_2", "-no_renegotiation");
    bench.heldSession();
    bench.pass(TlsFixture.LIFETIME);
    phone.context("spared");
    assertThat(phone.output()).doesNotContain("HelloRequest");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aPhoneThatIgnoresTheRequestIsDroppedIfPolicySaysSo(boolean demand) throws Exception {
    bench.set("tls-demand-renegotiation", Boolean.toString(demand));
    JavaPhone phone = new JavaPhone(bench, "TLSv1.2");
    TlsSession session = bench.heldSession();
    bench.pass(TlsFixture.LIFETIME);
    bench.pass(TlsFixture.PATIENCE.minusSeconds(1));
    assertThat(session.isOpen()).isTrue();
    bench.pass(Duration.ofSeconds(1));
    assertThat(session.isOpen()).isEqualTo(!demand);
    if (demand) {
      bench.awaitRefusal("tls-not-renegotiated", "within 30 s of being asked");
      SOON.until(() -> bench.closed.contains(session.flow()));
    } else {
      phone.write(TlsFixture.options("still"));
      SOON.until(() -> bench.arrivals.size() == 1);
    }
  }

  @ParameterizedTest
  @CsvSource({"-tls1_2,R,<<< .*Finished,1", "-tls1_3,K,<<< .*KeyUpdate,0"})
  void aPhoneMayRenewItsKeysOnlySoOften(String version, String command, String answer, int atFirst)
      throws Exception {
    OpenSsl phone = bench.openssl(version);
    phone.context("first");
    bench.heldSession();
    int limit = TlsLimits.DEFAULT.renewalsPerMinute();
    for (int round = 1; round <= 2 * limit; round++) {
      if (round == limit + 1) {
        bench.pass(Duration.ofMinutes(1));
      }
      phone.type(command + "\n");
      phone.awaitLines(answer, atFirst + round);
    }
    phone.context("last");
    assertThat(bench.refusals).isEmpty();
    phone.type(command + "\n");
    phone.awaitEnd();
    bench.awaitRefusal("tls-too-many-renewals", "more than 4");
  }

  @Test
  void aRenegotiationThatStallsIsDroppedWhateverThePolicy() throws Exception {
    bench.set("tls-demand-renegotiation", "false");
    JavaPhone phone = new JavaPhone(bench, "TLSv1.2");
    TlsSession session = bench.heldSession();
    phone.socket.startHandshake(); // Sends a ClientHello, and does not wait for the answer.
    SOON.until(() -> phone.tcp.getInputStream().available() > 0);
    bench.pass(TlsFixture.PATIENCE);
    bench.awaitRefusal("tls-not-renegotiated", "did not finish");
    assertThat(session.isOpen()).isFalse();
  }

  private static String pong(JavaPhone phone) {
    try {
      return phone.read(2);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
