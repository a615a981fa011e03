package org.sallyport.sip.tls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.sallyport.sip.tls.TlsFixture.SOON;

import java.io.IOException;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Flow;
import org.sallyport.sip.message.SipMessage;

/** A connection's life, and its bounds. */
class ConnectionTest {
  private static final String TLS13 = "TLSv1.3";

  private @TempDir Path data;
  private TlsFixture bench;

  @BeforeEach
  void start() throws Exception {
    bench = new TlsFixture(data, TlsLimits.DEFAULT);
  }

  @AfterEach
  void stop() throws Exception {
    bench.close();
  }

  @Test
  void aRequestGoesDownThePhonesOwnConnection() throws Exception {
    JavaPhone phone = new JavaPhone(bench, TLS13);
    CompletableFuture<SipMessage> answer = bench.ask(bench.session().flow(), 0);
    String request = phone.readHead();
    assertThat(request).contains("Via: SIP/2.0/TLS " + Addresses.hostPort(bench.address));
    phone.write(request.replaceFirst("MESSAGE .*", "SIP/2.0 202 Accepted"));
    assertThat(answer.get(10, TimeUnit.SECONDS).status()).isEqualTo(202);
  }

  @Test
  void aNewConnectionFromTheSamePortIsAnotherLink() throws Exception {
    SSLContext context = JavaPhone.context(bench);
    JavaPhone first = new JavaPhone(bench, context, "TLSv1.2", 0);
    TlsSession old = bench.heldSession();
    first.reset();
    SOON.until(() -> bench.closed.contains(old.flow()));

    JavaPhone second = new JavaPhone(bench, context, "TLSv1.2", old.flow().remote().getPort());
    Flow flow = bench.session().flow();
    assertThat(flow.remote()).isEqualTo(old.flow().remote());
    assertThat(flow).isNotEqualTo(old.flow());
    assertThat(bench.server.session(old.flow())).isEmpty();
    assertThat(old.hold(TlsFixture.LIFETIME)).isFalse();

    assertThat(bench.ask(old.flow(), 0).get(10, TimeUnit.SECONDS).status()).isEqualTo(480);
    second.write("\r\n\r\n");
    assertThat(second.read(2)).isEqualTo("\r\n");
  }

  @Test
  void messagesNeedNotFollowRecords() throws Exception {
    JavaPhone phone = new JavaPhone(bench, TLS13);
    String large =
        TlsFixture.options("large")
                .replace("Content-Length: 0", "Content-Type: text/plain\r\nContent-Length: 20000")
            + "x".repeat(20_000);
    phone.write(large.substring(0, 7));
    phone.write(large.substring(7) + TlsFixture.options("small"));
    assertThat(phone.readHead() + phone.readHead()).contains("Call-ID: large", "Call-ID: small");
  }

  @Test
  void closeSendsWhatIsQueuedFirst() throws Exception {
    JavaPhone phone = new JavaPhone(bench, TLS13);
    TlsSession session = bench.session();
    AtomicInteger failures = new AtomicInteger();
    for (int i = 0; i < 4; i++) {
      bench.server.send(session.flow(), new byte[50_000], failures::incrementAndGet);
    }
    session.close();
    phone.write(TlsFixture.options("late"));
    assertThat(failures).hasValue(0);
    bench.server.send(session.flow(), new byte[1], failures::incrementAndGet);
    assertThat(failures).hasValue(1);

    assertThat(phone.socket.getInputStream().readAllBytes()).hasSize(200_000);
    bench.pass(Duration.ofSeconds(5));
    assertThat(bench.server.connections()).isZero();
    SOON.untilAsserted(() -> assertThat(bench.closed).containsExactly(session.flow()));
    assertThat(bench.arrivals).isEmpty();
    assertThat(bench.refusals).isEmpty();
  }

  @Test
  void trafficAloneDoesNotKeepAConnection() throws Exception {
    JavaPhone phone = new JavaPhone(bench, TLS13);
    bench.session();
    bench.pass(TlsFixture.PATIENCE.minusSeconds(1));
    phone.write(TlsFixture.options("busy"));
    phone.readHead();
    bench.pass(Duration.ofSeconds(1));
    assertThat(phone.read(1)).isEmpty();
    bench.awaitRefusal("tls-idle", "within 30 s");
  }

  @Test
  void theLongestHoldCounts() throws Exception {
    new JavaPhone(bench, TLS13);
    TlsSession session = bench.session();
    session.hold(Duration.ofSeconds(600));
    session.hold(Duration.ofSeconds(10));
    bench.pass(Duration.ofSeconds(599));
    assertThat(session.isOpen()).isTrue();
    bench.pass(Duration.ofSeconds(1));
    assertThat(session.isOpen()).isFalse();
    bench.awaitRefusal("tls-idle", "any more");
  }

  @Test
  void aReleasedConnectionClosesWithoutComplaint() throws Exception {
    new JavaPhone(bench, TLS13);
    TlsSession session = bench.heldSession();
    session.release(Duration.ofSeconds(2));
    bench.pass(Duration.ofSeconds(1));
    assertThat(session.isOpen()).isTrue();
    bench.pass(Duration.ofSeconds(1));
    assertThat(session.isOpen()).isFalse();
    assertThat(bench.refusals).isEmpty();
  }

  @Test
  void aHandshakeAndAMessageEachHaveADeadline() throws Exception {
    bench.tcp().getOutputStream().write(new byte[] {22, 3, 1});
    SOON.until(() -> bench.server.connections() == 1);
    bench.pass(TlsFixture.PATIENCE);
    bench.awaitRefusal("tls-handshake-timeout", "30 s");

    JavaPhone phone = new JavaPhone(bench, TLS13);
    bench.heldSession();
    phone.write(TlsFixture.options("whole") + "OPTIONS sip:");
    phone.readHead();
    bench.pass(TlsFixture.PATIENCE);
    bench.awaitRefusal("slow-peer", "not complete");
    assertThat(bench.server.connections()).isZero();
  }

  @Test
  void aPhoneThatDoesNotReadIsDropped() throws Exception {
    new JavaPhone(bench, TLS13);
    TlsSession session = bench.heldSession();
    AtomicInteger failures = new AtomicInteger();
    for (int i = 0; i < 1000 && session.isOpen(); i++) {
      bench.server.send(session.flow(), new byte[60_000], failures::incrementAndGet);
    }
    bench.awaitRefusal("slow-peer", "262144 octets");
    assertThat(failures.get()).isBetween(4, 6);
  }

  @Test
  void aForgedRecordEndsTheConnection() throws Exception {
    JavaPhone phone = new JavaPhone(bench, TLS13);
    TlsSession session = bench.heldSession();
    phone.tcp.getOutputStream().write(Arrays.copyOf(new byte[] {23, 3, 3, 0, 32}, 37));
    bench.awaitRefusal("tls-broken", "failed");
    SOON.until(() -> bench.closed.contains(session.flow()));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      2 | 9 | 9 | 9 | 9 | held      | too-many-connections    | 2 TLS connections already
      9 | 2 | 9 | 9 | 9 | held      | too-many-connections    | 2 TLS connections from this address
      9 | 9 | 2 | 9 | 9 | handshake | tls-too-many-handshakes | 2 unfinished TLS handshakes already
      9 | 9 | 9 | 2 | 9 | handshake | tls-too-many-handshakes | 2 unfinished TLS handshakes from this address
      9 | 9 | 9 | 9 | 2 | idle      | too-many-connections    | 2 TLS connections without a REGISTER
      """)
  void oneTooManyIsRefusedUntilAnotherLeaves(
      int all,
      int perAddress,
      int handshakes,
      int handshakesPerAddress,
      int idle,
      String stage,
      String code,
      String words)
      throws Exception {
    bench.close();
    bench =
        new TlsFixture(
            data,
            new TlsLimits(all, perAddress, handshakes, handshakesPerAddress, idle, 4, 65_536));
    List<Socket> sockets = new ArrayList<>();
    for (int i = 0; i < 2; i++) {
      sockets.add(stage.equals("handshake") ? bench.tcp() : new JavaPhone(bench, TLS13).tcp);
    }
    SOON.until(() -> stage.equals("handshake") || bench.server.sessions().size() == 2);
    if (stage.equals("held")) {
      bench.server.sessions().forEach(session -> session.hold(TlsFixture.LIFETIME));
    }
    assertThatThrownBy(() -> new JavaPhone(bench, TLS13)).isInstanceOf(IOException.class);
    bench.awaitRefusal(code, words);

    sockets.get(0).close();
    SOON.until(() -> bench.server.connections() == 1);
    JavaPhone next = new JavaPhone(bench, TLS13);
    next.write(TlsFixture.options("next"));
    assertThat(next.readHead()).startsWith("SIP/2.0 200");
  }

  @Test
  void anIpv6NetworkCountsAsOneAddress() throws Exception {
    TlsConnectionLimiter limiter =
        new TlsConnectionLimiter(new TlsLimits(9, 1, 9, 9, 9, 4, 65_536));
    limiter.admit(Addresses.parse("2001:db8:0:1::1"));
    limiter.admit(Addresses.parse("2001:db8:0:2::1"));
    limiter.admit(Addresses.parse("192.0.2.1"));
    limiter.admit(Addresses.parse("192.0.2.2"));
    assertThatThrownBy(() -> limiter.admit(Addresses.parse("2001:db8:0:1::2")))
        .hasMessageContaining("from this address");
  }
}
