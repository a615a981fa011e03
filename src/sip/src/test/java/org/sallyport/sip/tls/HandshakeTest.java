package org.sallyport.sip.tls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sallyport.sip.tls.TlsFixture.SOON;

import java.io.OutputStream;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the TLS port offers and refuses, as openssl sees it. */
class HandshakeTest {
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

  @ParameterizedTest
  @CsvSource({
    "-tls1_2,TLSv1.2,TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256",
    "-tls1_3,TLSv1.3,TLS_AES_128_GCM_SHA256"
  })
  void carriesSipOnOurFirstSuiteAndAsksForNoCertificate(
      String version, String protocol, String suite) throws Exception {
    OpenSsl phone = bench.openssl(version);
    phone.context("one");
    // openssl itself puts AES-256 first.
    assertThat(phone.output())
        .contains("SIP/2.0 200", "Verification: OK")
        .containsPattern("Cipher is \\S*AES_?128")
        .doesNotContain("CertificateRequest");
    TlsSession session = bench.server.session(bench.arrivals.get(0)).orElseThrow();
    assertThat(session.keys().protocol()).isEqualTo(protocol);
    assertThat(session.keys().suite()).isEqualTo(suite);
    assertThat(session.keys().sessionId()).matches("[0-9a-f]{64}");
    assertThat(session.keys().madeAt()).isEqualTo(bench.now());

    phone.type("Q\n");
    SOON.until(() -> bench.closed.contains(session.flow()) && bench.server.connections() == 0);
    assertThat(bench.refusals).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      -tls1_1 -cipher DEFAULT@SECLEVEL=0               | tls-no-common-version    | TLSv1.1             | protocol_version
      -tls1 -cipher DEFAULT@SECLEVEL=0                 | tls-no-common-version    | TLSv1               | protocol_version
      -tls1_2 -cipher ECDHE-ECDSA-AES128-SHA256        | tls-no-common-suite      | AES-GCM or ChaCha20 | handshake_failure
      -tls1_2 -cipher AES128-GCM-SHA256                | tls-no-common-suite      | ECDHE               | handshake_failure
      -tls1_2 -cipher eNULL@SECLEVEL=0                 | tls-no-common-suite      | ECDHE               | handshake_failure
      -tls1_2 -cipher ALL@SECLEVEL=0 -sigalgs ECDSA+SHA1 | tls-no-common-suite    | ECDHE               | handshake_failure
      -tls1_3 -ciphersuites TLS_AES_128_CCM_8_SHA256   | tls-no-common-suite      | ECDHE               | handshake_failure
      -tls1_3 -groups ffdhe2048                        | tls-no-common-suite      | ECDHE               | fatal
      -tls1_2 -verify_hostname other.example           | tls-certificate-rejected | bad_certificate     | bad_certificate
      -tls1_3 -verify_hostname other.example           | tls-certificate-rejected | bad_certificate     | bad_certificate
      -tls1_3 -attime 2200000000                       | tls-certificate-rejected | certificate_expired | certificate_expired
      """)
  void saysWhyAHandshakeFailed(String options, String code, String words, String alert)
      throws Exception {
    assertThat(bench.openssl(options.split(" ")).awaitEnd()).containsPattern("Alert .*" + alert);
    bench.awaitRefusal(code, words);
    SOON.until(() -> bench.server.connections() == 0);
    assertThat(bench.closed).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"-tls1_2", "-tls1_3"})
  void saysThatThePhoneDoesNotKnowOurCa(String version) throws Exception {
    bench.own(new OpenSsl(bench.address, List.of(version))).awaitEnd();
    bench.awaitRefusal("tls-certificate-rejected", "unknown_ca. Install our CA");
  }

  @Test
  void saysThatPlainSipCame() throws Exception {
    Socket plain = bench.tcp();
    plain.getOutputStream().write(TlsFixture.options("plain").getBytes(StandardCharsets.US_ASCII));
    assertThat(plain.getInputStream().readAllBytes()).asString().doesNotContain("SIP");
    bench.awaitRefusal("tls-expected", "Plain SIP");
    assertThat(bench.arrivals).isEmpty();
  }

  @Test
  void anEndlessHandshakeIsCutOff() throws Exception {
    OutputStream phone = bench.tcp().getOutputStream();
    // A ClientHello of 30,000 octets, each in a record of its own.
    ByteBuffer records =
        ByteBuffer.allocate(36_009).put(new byte[] {22, 3, 3, 0, 4, 1, 0, 0x75, 0x30});
    while (records.hasRemaining()) {
      records.put(new byte[] {22, 3, 3, 0, 1, 3});
    }
    phone.write(records.array());
    bench.awaitRefusal("tls-handshake-failed", "more than 32768 octets");
  }

  @ParameterizedTest
  @ValueSource(strings = {"-tls1_2 -no_ticket", "-tls1_2", "-tls1_3"})
  void aResumedSessionIsAnotherConnectionAndInheritsNoHold(String options) throws Exception {
    String saved = data.resolve("session").toString();
    OpenSsl first = bench.openssl(with(options, "-sess_out", saved));
    first.context("one");
    TlsSession old = bench.heldSession();
    OpenSsl second = bench.openssl(with(options, "-sess_in", saved));
    second.context("two");
    assertThat(second.output()).contains("Reused, ");
    assertThat(bench.arrivals.get(1).connection()).isNotEqualTo(old.flow().connection());

    bench.pass(TlsFixture.PATIENCE);
    assertThat(second.awaitEnd()).containsPattern("<<< .*close_notify");
    bench.awaitRefusal("tls-idle", "No registration began");
    assertThat(bench.server.sessions()).containsExactly(old);
  }

  @Test
  void aNewCertificateServesNewConnectionsAndDropsNone() throws Exception {
    OpenSsl early = bench.openssl("-tls1_2");
    early.context("one");
    bench.heldSession();

    bench.set("tls-name", "edge.example.org");
    bench.certificates.reload();
    OpenSsl late = bench.openssl();
    late.context("two");
    assertThat(late.output()).containsPattern("subject=CN ?= ?edge.example.org");
    assertThat(bench.server.session(bench.arrivals.get(1)).orElseThrow().hold(Duration.ofDays(1)))
        .isTrue();

    // The early phone still checks for the old name when it renegotiates.
    bench.pass(TlsFixture.LIFETIME);
    SOON.until(() -> bench.renewals.size() == 2);
    early.context("three");
    assertThat(bench.refusals).isEmpty();
  }

  private static String[] with(String options, String... more) {
    return Stream.concat(Stream.of(options.split(" ")), Stream.of(more)).toArray(String[]::new);
  }
}
