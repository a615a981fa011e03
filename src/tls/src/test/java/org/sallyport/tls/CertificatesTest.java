package org.sallyport.tls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.X509KeyManager;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sallyport.core.settings.Settings;

/** The operator's files are made by openssl, and openssl judges ours. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class CertificatesTest {
  private static final String NAME = "pcscf.example.org";
  private static final String EC = "-newkey ec -pkeyopt ec_paramgen_curve:P-256";

  private final List<String> told = new CopyOnWriteArrayList<>();
  private final Map<String, String> given = new ConcurrentHashMap<>();
  private volatile Duration ahead = Duration.ZERO;
  private Path files;
  private Path data;

  @BeforeAll
  void makeFiles(@TempDir Path directory) throws Exception {
    files = directory;
    openssl("req -x509 -noenc -days 90 " + EC + " -keyout root.key -out root.pem -subj /CN=root");
    issue("mid", "root", EC + " -days 20");
    issue("ec", "mid", EC + " -addext subjectAltName=DNS:" + NAME);
    issue("rsa", "mid", "-newkey rsa:2048 -addext subjectAltName=DNS:" + NAME);
    issue("weak", "mid", "-newkey rsa:1024 -addext subjectAltName=DNS:" + NAME);
    issue("other", "mid", EC + " -addext subjectAltName=DNS:sip.example.net");
    issue("wild", "mid", EC + " -addext subjectAltName=DNS:*.example.org");
    issue(
        "client",
        "mid",
        EC + " -addext extendedKeyUsage=clientAuth -addext subjectAltName=DNS:" + NAME);
    issue("edwards", "mid", "-newkey ed25519");
    openssl("ec -in ec.key -out ec-old.key");
    openssl("rsa -in rsa.key -traditional -out rsa-old.key");
    openssl("pkey -in ec.key -aes128 -passout pass:test -out locked.key");
    openssl("rsa -in rsa.key -traditional -aes128 -passout pass:test -out locked-old.key");
    openssl("pkey -in ec.key -outform DER -out ec.der");
    openssl("x509 -in ec.pem -outform DER -out certificate.der");
    openssl(
        "pkcs12 -export -in ec.pem -inkey ec.key -certfile mid.pem -passout pass:test -out ec.p12");
    Files.writeString(files.resolve("short.key"), text("ec.key").substring(0, 100));
    Files.writeString(files.resolve("damaged.key"), text("ec.key").replaceFirst("\nMI", "\nXX"));
    Files.writeString(files.resolve("two.key"), text("ec.key", "rsa.key"));
    Files.writeString(files.resolve("empty.key"), "\n");
  }

  @BeforeEach
  void reset(@TempDir Path directory) {
    data = directory;
    ahead = Duration.ZERO;
    told.clear();
    given.clear();
    given.putAll(Map.of("domain", "example.org", "data", data.toString()));
  }

  @ParameterizedTest
  @CsvSource({
    "ec.pem,ec.key,CN=ec",
    "ec.pem,ec-old.key,CN=ec",
    "rsa.pem,rsa.key,CN=rsa",
    "rsa.pem,rsa-old.key,CN=rsa"
  })
  void readsEachKindOfKey(String certificate, String key, String subject) throws Exception {
    use(certificate, key);
    assertThat(subjects(checked())).containsExactly(subject);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void readsOneUntidyFileAndSendsTheChainInOrderWithoutItsRoot(String charset) throws Exception {
    String untidy =
        "\ufeff"
            + text("root.pem", "other.pem")
            + "Schl\u00fcssel:\n"
            + text("ec.key", "mid.pem", "ec.pem");
    Path file =
        Files.writeString(
            data.resolve("all.pem"), untidy.replace("\n", " \r\n  "), Charset.forName(charset));
    given.put("tls-certificate", file.toString());
    assertThat(subjects(checked())).containsExactly("CN=ec", "CN=mid");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      ec.pem          | other.key      | does not belong to any certificate
      ec.pem          | rsa.key        | does not belong to any certificate
      other.pem       | other.key      | is for sip.example.net, but the P-CSCF is called pcscf.example.org
      wild.pem        | wild.key       | no wildcard
      mid.pem         | mid.key        | no DNS name in subjectAltName
      client.pem      | client.key     | not for a TLS server
      weak.pem        | weak.key       | has 1024 bits
      edwards.pem     | edwards.key    | neither RSA nor EC
      ec.pem          | locked.key     | encrypted with a passphrase
      rsa.pem         | locked-old.key | encrypted with a passphrase
      ec.pem          | ec.der         | is DER, not PEM
      certificate.der | ec.key         | is DER, not PEM
      ec.p12          | ec.p12         | is a PKCS#12 key store
      ec.pem          | ec.pem         | holds no private key
      ec.key          | ec.pem         | holds no certificate
      ec.pem          | two.key        | several private keys
      ec.pem          | short.key      | cut short
      ec.pem          | damaged.key    | damaged
      ec.pem          | empty.key      | is empty
      ec.pem          | absent.key     | does not exist
      ec.pem          | .              | is a directory
      """)
  void namesWhatIsWrong(String certificate, String key, String cause) {
    use(certificate, key);
    assertThatThrownBy(this::open)
        .isInstanceOf(CertificateProblem.class)
        .hasMessageContaining(cause)
        .hasNoCause();
  }

  @ParameterizedTest
  @CsvSource({
    "-1,CN=ec .* is not valid before",
    "25,CN=mid .* expired at",
    "31,CN=ec .* expired at"
  })
  void checksTheDatesOfTheWholeChain(int days, String cause) throws Exception {
    Path file = Files.writeString(data.resolve("all.pem"), text("ec.key", "ec.pem", "mid.pem"));
    given.put("tls-certificate", file.toString());
    ahead = Duration.ofDays(days);
    assertThatThrownBy(this::checked).hasMessageFindingMatch(cause);
  }

  @Test
  void refusesSettingsThatContradictEachOther() {
    use("ec.pem", "ec.key");
    given.put("tls-key-store", "pcscf");
    assertThatThrownBy(this::open).hasMessageContaining("Choose one");
    given.remove("tls-certificate");
    assertThatThrownBy(this::open).hasMessageContaining("needs tls-certificate");
  }

  @Test
  void keepsTheOldCertificateOverABadFileAndTakesUpAGoodOneByItself() throws Exception {
    Path file = Files.writeString(data.resolve("all.pem"), text("ec.pem", "ec.key"));
    given.put("tls-certificate", file.toString());
    try (Certificates certificates = open()) {
      Identity first = certificates.get();
      assertThat(certificates.reload()).isSameAs(first);

      replace(file, text("rsa.pem", "ec.key"));
      assertThatThrownBy(certificates::reload).hasMessageContaining("does not belong");
      assertThatThrownBy(certificates::reload).hasMessageContaining("does not belong");
      assertThat(certificates.get()).isSameAs(first);
      assertThat(told)
          .singleElement()
          .asString()
          .contains("tls-certificate-unusable", "does not belong");
      assertThat(certificates.problem()).isPresent();

      replace(file, text("rsa.pem", "rsa.key"));
      await().until(() -> certificates.problem().isEmpty());
      assertThat(subjects(certificates.get())).containsExactly("CN=rsa");

      ahead = Duration.ofDays(31);
      assertThatThrownBy(certificates::reload).hasMessageContaining("expired at");
    }
  }

  @Test
  void takesTheKeyOfAKeyManager() throws Exception {
    char[] password = "test".toCharArray();
    KeyManagerFactory factory = KeyManagerFactory.getInstance("SunX509");
    factory.init(KeyStore.getInstance(files.resolve("ec.p12").toFile(), password), password);
    Map<String, X509KeyManager> managers =
        Map.of("pcscf", (X509KeyManager) factory.getKeyManagers()[0]);
    given.put("tls-key-store", "pcscf");
    try (Certificates certificates =
        new Certificates(this::settings, managers::get, this::now, (who, why) -> {})) {
      assertThat(subjects(certificates.get())).containsExactly("CN=ec", "CN=mid");
      assertThat(Certificates.labCa(settings())).isEmpty();
    }
  }

  @Test
  void thePageGetsItsOwnCertificateFromTheSameCaWhicheverStartsFirst() throws Exception {
    given.putAll(Map.of("web-listen", "0.0.0.0", "web-names", "IMS.example.org,203.0.113.7"));
    List<CompletableFuture<Void>> starts =
        Stream.of(CertificateUse.values())
            .map(
                use ->
                    CompletableFuture.runAsync(
                        () -> {
                          try {
                            new LabCa(settings(), use).material(now());
                          } catch (CertificateProblem e) {
                            throw new AssertionError(e);
                          }
                        },
                        work -> new Thread(work).start()))
            .toList();
    starts.forEach(CompletableFuture::join);

    assertThat(verifyLab("-verify_hostname " + NAME)).contains("OK");
    for (String name : List.of("hostname ims.example.org", "ip 203.0.113.7", "ip 127.0.0.1")) {
      assertThat(
              openssl(
                  data.resolve("tls"),
                  "verify -x509_strict -purpose sslserver -CAfile ca.pem -verify_"
                      + name
                      + " web.pem"))
          .contains("web.pem: OK");
    }
  }

  @Test
  void makesALabCertificateThatOpensslAccepts() throws Exception {
    given.put("listen", "127.0.0.1,::1");
    assertThat(Certificates.check(settings(), now())).isEmpty();
    assertThat(data).isEmptyDirectory();
    try (Certificates certificates = open()) {
      assertThat(subjects(certificates.get())).containsExactly("CN=" + NAME);
    }
    for (String name :
        List.of("hostname " + NAME, "hostname example.org", "ip 127.0.0.1", "ip ::1")) {
      assertThat(verifyLab("-verify_" + name)).contains("pcscf.pem: OK");
    }
    assertThat(Certificates.labCa(settings())).contains(data.resolve("tls/ca.pem"));
    assertThat(data.resolve("tls/ca.pem")).content().doesNotContain("KEY");
    for (String secret : List.of("tls/ca.key", "tls/pcscf.pem")) {
      assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(data.resolve(secret))))
          .isEqualTo("rw-------");
    }
  }

  @Test
  void renewsTheLabCertificateUnderTheSameCaOnlyWhenItMust() throws Exception {
    X509Certificate first;
    try (Certificates certificates = open()) {
      first = certificates.get().certificate();
    }
    String ca = Files.readString(data.resolve("tls/ca.pem"));
    try (Certificates certificates = open()) {
      assertThat(certificates.get().certificate()).isEqualTo(first);

      given.put("tls-name", "edge.example.org");
      assertThat(subjects(certificates.reload())).containsExactly("CN=edge.example.org");
      assertThat(verifyLab("-verify_hostname edge.example.org")).contains(": OK");

      ahead = Duration.ofDays(400);
      certificates.reload();
      assertThat(verifyLab("-attime " + now().getEpochSecond())).contains(": OK");
    }
    assertThat(data.resolve("tls/ca.pem")).hasContent(ca);

    Files.delete(data.resolve("tls/ca.key"));
    assertThatThrownBy(this::open).hasMessageContaining("ca.key is missing");
    assertThat(data.resolve("tls/ca.pem")).hasContent(ca);
  }

  private Settings settings() {
    return Settings.of(given);
  }

  private Instant now() {
    return Instant.now().plus(ahead);
  }

  private Certificates open() throws CertificateProblem {
    return new Certificates(
        this::settings,
        name -> {
          throw new CertificateProblem("no Elytron here");
        },
        this::now,
        (who, why) -> told.add(why.reason().code() + " " + why.text()));
  }

  private Identity checked() throws CertificateProblem {
    return Certificates.check(settings(), now()).orElseThrow();
  }

  private void use(String certificate, String key) {
    given.put("tls-certificate", files.resolve(certificate).toString());
    given.put("tls-key", files.resolve(key).toString());
  }

  private void replace(Path file, String text) throws IOException {
    Files.move(
        Files.writeString(data.resolve("draft"), text), file, StandardCopyOption.ATOMIC_MOVE);
  }

  private static List<String> subjects(Identity identity) {
    return identity.chain().stream().map(link -> link.getSubjectX500Principal().getName()).toList();
  }

  private String text(String... names) throws IOException {
    StringBuilder text = new StringBuilder();
    for (String name : names) {
      text.append(Files.readString(files.resolve(name)));
    }
    return text.toString();
  }

  private String verifyLab(String options) throws Exception {
    return openssl(
        data.resolve("tls"),
        "verify -x509_strict -purpose sslserver -CAfile ca.pem " + options + " pcscf.pem");
  }

  private void issue(String name, String issuer, String options) throws Exception {
    openssl(
        "req -x509 -noenc -subj /CN=%1$s -keyout %1$s.key -out %1$s.pem -CA %2$s.pem -CAkey %2$s.key %3$s"
            .formatted(name, issuer, options));
  }

  private void openssl(String arguments) throws Exception {
    openssl(files, arguments);
  }

  private static String openssl(Path directory, String arguments) throws Exception {
    Process process =
        new ProcessBuilder(("openssl " + arguments).split(" "))
            .directory(directory.toFile())
            .redirectErrorStream(true)
            .start();
    process.getOutputStream().close();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    return output;
  }
}
