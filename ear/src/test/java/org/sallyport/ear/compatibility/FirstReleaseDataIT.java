package org.sallyport.ear.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.assertj.core.api.recursive.comparison.RecursiveComparisonConfiguration;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.sallyport.api.Json;
import org.sallyport.api.SaListing;
import org.sallyport.api.Subscriber;
import org.sallyport.cli.api.ManagementApi;
import org.sallyport.core.aka.Ck;
import org.sallyport.core.aka.Ik;
import org.sallyport.core.aka.K;
import org.sallyport.core.aka.Milenage;
import org.sallyport.core.aka.Opc;
import org.sallyport.core.aka.SessionKeys;
import org.sallyport.core.aka.Sqn;
import org.sallyport.core.aka.Usim;
import org.sallyport.core.bytes.Octets;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.identity.Imsi;
import org.sallyport.core.identity.Msisdn;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.ClientPort;
import org.sallyport.core.net.ServerPort;
import org.sallyport.core.net.Transport;
import org.sallyport.core.secagree.SaEnd;
import org.sallyport.core.secagree.Spi;
import org.sallyport.core.secagree.Transform;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.ear.lab.OwnServer;
import org.sallyport.ipsec.Ipsec;
import org.sallyport.phone.Phone;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.phone.Phones;
import org.sallyport.phone.gateway.Gateway;
import org.sallyport.phone.io.Flow;
import org.sallyport.phone.sip.RegInfo;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.phone.tls.TlsOptions;
import org.sallyport.sipapp.lab.Child;
import org.sallyport.sipapp.lab.Lab;

/**
 * A data directory and a backup that the first release made; the note beside them says what they
 * hold. If this fails, mend the product and never a fixture.
 */
@OwnServer
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class FirstReleaseDataIT {
  private static final Path RELEASE = Lab.ROOT.resolve("ear/src/test/releases/c2fbb23");

  /** Its registration ended with its TLS connection, and the server clears it away as it starts. */
  private static final String ON_TLS = "desk@office.test";

  private static final long SQN_OF_CALLER = 6400;

  /** A later version may add fields to what it reports. */
  private static final RecursiveComparisonConfiguration AS_REPORTED =
      RecursiveComparisonConfiguration.builder()
          .withIgnoreAllExpectedNullFields(true)
          .withIgnoredFieldsMatchingRegexes(".*packets")
          .build();

  private final Usim callersCard =
      new Usim(
          new Milenage(
              new K(Octets.parseHex("09".repeat(16))), new Opc(Octets.parseHex("f9".repeat(16)))),
          Sqn.ZERO);
  private UpgradedServer server;
  private ManagementApi api;
  private Phones phones;
  private Phone caller;

  // As they were before any test had changed them.
  private byte[] backupAtStart;
  private String exportAtStart;
  private List<Subscriber> subscribersAtStart;
  private SaListing sasAtStart;

  @BeforeAll
  void upgrade() throws IOException {
    phones = new Phones(Lab.get().ipsec());
    server = new UpgradedServer(RELEASE);
    server.awaitReady();
    api = server.machine.api();
    backupAtStart = api.backup();
    exportAtStart = export();
    subscribersAtStart = api.subscribers();
    sasAtStart = api.sas();
    caller = register(new PhoneConfig(imsi(9), callersCard, host(9), UpgradedServer.PCSCF));
  }

  @AfterAll
  void stop() {
    phones.close();
    server.close();
  }

  @Test
  void subscribersHaveTheirIdentitiesKeysSqnsAndBearers() throws IOException {
    assertThat(exportAtStart).hasLineCount(10).isEqualTo(server.reported("subscribers.csv"));
    List<Subscriber> reported =
        Arrays.stream(Json.read(server.reported("subscribers.json"), Subscriber[].class))
            .filter(one -> !one.impi().equals(ON_TLS))
            .toList();
    assertThat(subscribersAtStart)
        .filteredOn(one -> !one.impi().equals(ON_TLS))
        .hasSize(8)
        .usingRecursiveComparison(AS_REPORTED)
        .isEqualTo(reported);
    assertThat(callersCard.highestSqn().value()).isGreaterThan(SQN_OF_CALLER);
  }

  @Test
  void aRemovedSubscriberGetsItsSqnBack() {
    api.importSubscribers(
        "imsi,msisdn,auth,ki\n%s,15550010,xor,%s"
            .formatted(imsi(10), "10".repeat(16))
            .getBytes(StandardCharsets.UTF_8));
    assertThat(export().lines())
        .filteredOn(line -> line.contains("+15550010"))
        .singleElement()
        .asString()
        .contains("0x%012x".formatted(3200));
  }

  @Test
  void theHssHasTheDefaultCriteriaAndASubscribersOwn() throws IOException {
    assertThat(api.criteria(Optional.empty()).xml())
        .isEqualToIgnoringWhitespace(server.reported("default-criteria.xml"));
    assertThat(api.criteria(Optional.of(imsi(3).digits())).xml())
        .isEqualToIgnoringWhitespace(server.reported("own-criteria.xml"));
  }

  @Test
  void theScscfAppliesTheCriteriaThatItStoredWithARegistration() throws IOException {
    try (DatagramSocket applicationServer = new DatagramSocket(5060, host(101))) {
      sendMessage("tel:+15550003");
      assertThat(receive(applicationServer, "MESSAGE").header("P-Served-User").orElseThrow())
          .contains("+15550003");
    }
  }

  @Test
  void everySaSetIsResumedAndEveryPhoneWithoutSasIsKnown() throws IOException {
    SaListing reported = Json.read(server.reported("sas.json"), SaListing.class);
    assertThat(sasAtStart.sets())
        .hasSize(4)
        .usingRecursiveComparison(AS_REPORTED)
        .isEqualTo(reported.sets());
    assertThat(sasAtStart.agrees()).as("the back end agrees with the table").isTrue();
    assertThat(sasAtStart.associations())
        .hasSize(2)
        .usingRecursiveComparison(AS_REPORTED)
        .isEqualTo(
            reported.associations().stream().filter(one -> !one.impi().equals(ON_TLS)).toList());
  }

  @Test
  void aPhoneIsReachedUnderItsOldSasAndNotifiedInItsOldSubscription() throws Exception {
    SaListing.Row row = Json.read(server.reported("sas.json"), SaListing.class).sets().get(0);
    List<byte[]> keys = server.reported("session-keys.txt").lines().map(Octets::parseHex).toList();
    SaSet set =
        new SaSet(
            host(1),
            end(row.ue()),
            UpgradedServer.PCSCF.getAddress(),
            end(row.pcscf()),
            Transform.GCM,
            new SessionKeys(new Ck(keys.get(0)), new Ik(keys.get(1))));
    Ipsec ipsec = Lab.get().ipsec();
    ipsec.guard(host(1), set.ue().portC());
    ipsec.guard(host(1), set.ue().portS());
    ipsec.install(set);
    try (DatagramSocket phone = new DatagramSocket(row.ue().portS(), host(1))) {
      sendMessage("tel:+15550001");
      assertThat(receive(phone, "MESSAGE").requestUri()).contains(imsi(1).digits());
      assertThat(ipsec.counters(set.ids().get(1)).orElseThrow().packets()).isPositive();

      api.reauthenticate(row.impi());
      SipMessage notify = receive(phone, "NOTIFY");
      assertThat(notify.callId()).isEqualTo("7ca28846001ee37e82d925c7fdef7c0d");
      assertThat(notify.toTag()).isEqualTo("843238cbe9bed2a0");
      assertThat(RegInfo.parse(notify.body()).orElseThrow().version()).isOne();
    } finally {
      ipsec.remove(set);
    }
  }

  @Test
  void phonesWithoutSasAreReached() throws IOException {
    assertThat(sasAtStart.associations())
        .extracting(SaListing.NonIpsecPhone::mechanism)
        .containsExactly("giba", "aka-unprotected");
    for (SaListing.NonIpsecPhone row : sasAtStart.associations()) {
      Subscriber owner =
          subscribersAtStart.stream()
              .filter(one -> one.impi().equals(row.impi()))
              .findFirst()
              .orElseThrow();
      try (DatagramSocket phone = new DatagramSocket(row.port(), Addresses.parse(row.address()))) {
        sendMessage("tel:" + owner.msisdn());
        assertThat(receive(phone, "MESSAGE").requestUri()).contains(owner.imsi());
      }
    }
  }

  @Test
  void aStoredBearerAdmitsItsPhoneAndTheGatewaysSecretIsKept() {
    InetAddress onStoredBearer = Addresses.parse("2001:db8:46:fa08::1");
    Phone phone =
        register(
            PhoneConfig.withoutAka(
                imsi(8),
                onStoredBearer,
                new InetSocketAddress(Addresses.parse("2001:db8:52::1"), 5062)));
    assertThat(phone.registration().orElseThrow().mechanism()).isEqualTo(AccessMechanism.GIBA);

    new Gateway(
            host(100),
            new InetSocketAddress(UpgradedServer.PCSCF.getAddress(), 1813),
            "made-up-secret")
        .activate(imsi(8), new Msisdn("15550008"), host(8));
    assertThat(api.subscribers())
        .extracting(Subscriber::bearer)
        .anyMatch(bearer -> bearer.contains("10.46.250.8"));
  }

  @Test
  void aPhoneOnTlsRegistersAgainWithItsPasswordUnderTheOldCa() throws IOException {
    TlsOptions oldCa = TlsOptions.trusting(server.caOfRelease(), "pcscf." + Lab.DOMAIN);
    Phone phone =
        register(
            PhoneConfig.withoutAka(imsi(5), host(5), UpgradedServer.PCSCF)
                .impi(new Impi(ON_TLS))
                .impu(new Impu("sip:" + ON_TLS))
                .access(AccessMechanism.TLS)
                .tls(oldCa, "made-up-password"));
    assertThat(phone.registration().orElseThrow().identities())
        .contains("sip:" + ON_TLS, "tel:+15550005");
  }

  @Test
  void accountsKeepTheirPasswordsAndRoles() throws Exception {
    assertThat(get("backup-with-keys", "root:made-up-password-1")).isEqualTo(200);
    assertThat(get("status", "watcher:made-up-password-2")).isEqualTo(200);
    assertThat(get("backup-with-keys", "watcher:made-up-password-2")).isEqualTo(403);
  }

  /** The other tests depend on Sallyport's own settings. */
  @Test
  void aChangeToWildFlyIsKept() {
    assertThat(Lab.read(server.machine.data().resolve("server/configuration/sallyport.xml")))
        .contains("category=\"org.example\"");
  }

  /** So the other tests speak for the backup too, and it needs no boot of its own. */
  @Test
  void theBackupRestoresTheRowsAndTheKeyThatTheServerRunsOn() throws IOException {
    Path data = Lab.newFile(".data");
    Path again = Lab.newFile(".backup");
    assertThat(
            Child.run(
                    Lab.LAUNCHER,
                    "restore",
                    RELEASE.resolve("sallyport.backup").toString(),
                    "--data=" + data,
                    "--keep-addresses")
                .ok())
        .contains("Subscribers: 9");
    Child.run(Lab.LAUNCHER, "backup", again.toString(), "--data=" + data).ok();
    List<Map<String, String>> restored = BackupRows.of(Files.readAllBytes(again));
    List<Map<String, String>> running = BackupRows.of(backupAtStart);

    assertThat(data.resolve("vault.key"))
        .hasSameBinaryContentAs(server.machine.data().resolve("vault.key"));
    assertThat(comparable(restored))
        .hasSizeGreaterThanOrEqualTo(27)
        .containsExactlyInAnyOrderElementsOf(comparable(running));
    Map<String, Long> advanced = sqns(restored);
    assertThat(sqns(running))
        .hasSize(10)
        .allSatisfy((imsi, sqn) -> assertThat(advanced.get(imsi)).isGreaterThan(sqn));
  }

  /** Without what a restore advances, and what the start clears away. */
  private static List<Map<String, String>> comparable(List<Map<String, String>> rows) {
    return rows.stream()
        .filter(
            row ->
                !ON_TLS.equals(row.get("impi")) || row.get(BackupRows.TABLE).equals("subscriber"))
        .map(
            row -> {
              Map<String, String> kept = new HashMap<>(row);
              kept.remove("sqn");
              if (ON_TLS.equals(row.get("impi"))) {
                kept.keySet()
                    .retainAll(Set.of("imsi", "msisdn", "impi", "impu", "auth", "sealed_hashes"));
              }
              return kept;
            })
        .toList();
  }

  private static Map<String, Long> sqns(List<Map<String, String>> rows) {
    return rows.stream()
        .filter(row -> row.containsKey("sqn"))
        .collect(Collectors.toMap(row -> row.get("imsi"), row -> Long.valueOf(row.get("sqn"))));
  }

  private String export() {
    return new String(api.exportSubscribers(true), StandardCharsets.UTF_8);
  }

  private Phone register(PhoneConfig config) {
    Phone phone = phones.create(config.automatic(false).patience(Lab.PATIENCE));
    phone.register().orThrow();
    return phone;
  }

  /** Awaits no response: the release's phones are gone, and only a socket stands in for each. */
  private void sendMessage(String uri) {
    Flow flow = caller.wire().current(Transport.UDP);
    caller.wire().send(caller.wire().newRequest("MESSAGE", uri, flow), flow);
  }

  private static SipMessage receive(DatagramSocket socket, String method) throws IOException {
    socket.setSoTimeout((int) Lab.PATIENCE.toMillis());
    SipMessage message;
    do {
      DatagramPacket packet = new DatagramPacket(new byte[8192], 8192);
      socket.receive(packet);
      message = SipMessage.parse(Arrays.copyOf(packet.getData(), packet.getLength()));
    } while (!message.isRequest(method));
    return message;
  }

  private int get(String path, String credentials) throws IOException, InterruptedException {
    HttpRequest request =
        HttpRequest.newBuilder(
                URI.create("http://" + server.host() + ":8080/sallyport/api/" + path))
            .header(
                "Authorization",
                "Basic "
                    + Base64.getEncoder()
                        .encodeToString(credentials.getBytes(StandardCharsets.UTF_8)))
            .build();
    return HttpClient.newHttpClient()
        .send(request, HttpResponse.BodyHandlers.discarding())
        .statusCode();
  }

  private static SaEnd end(SaListing.End end) {
    return new SaEnd(
        new Spi(end.spiC()),
        new Spi(end.spiS()),
        new ClientPort(end.portC()),
        new ServerPort(end.portS()));
  }

  private static Imsi imsi(int number) {
    return new Imsi("0010100000000%02d".formatted(number));
  }

  private static InetAddress host(int number) {
    return Addresses.parse("10.46.250." + number);
  }
}
