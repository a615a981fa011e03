package org.sallyport.hss;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.sallyport.hss.HssFixture.DOMAIN;
import static org.sallyport.hss.HssFixture.KEYS;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sallyport.core.aka.K;
import org.sallyport.core.aka.Milenage;
import org.sallyport.core.aka.Opc;
import org.sallyport.core.aka.Sqn;
import org.sallyport.core.aka.Usim;
import org.sallyport.core.bytes.Octets;
import org.sallyport.core.digest.DigestHash;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.identity.Imsi;
import org.sallyport.core.net.SocketProtection;
import org.sallyport.core.settings.Settings;
import org.sallyport.cx.AuthScheme;
import org.sallyport.cx.CxListener;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.Lir;
import org.sallyport.cx.Mar;
import org.sallyport.cx.Ppr;
import org.sallyport.cx.Rtr;
import org.sallyport.cx.Sar;
import org.sallyport.cx.ServerName;
import org.sallyport.cx.Uar;
import org.sallyport.cx.diameter.CxClient;
import org.sallyport.cx.diameter.CxServer;
import org.sallyport.diameter.DiameterIdentity;
import org.sallyport.hss.subscriber.RegistrationState;
import org.sallyport.ipsec.testing.Commands;
import org.sallyport.state.testing.Engine;

/** The cases of {@link OutsidePeersIT}. They use the standard ports, so they need a namespace. */
class OutsidePeers implements CxListener {
  private static final Imsi IMSI = new Imsi("001010000000001");
  private static final Impi IMPI = IMSI.impi(DOMAIN);
  private static final Impu IMPU = IMSI.temporaryImpu(DOMAIN);
  private static final ServerName SCSCF = new ServerName("sip:127.0.0.1:6060");
  private static final String SECRET = "between the two";
  private static final Settings SETTINGS =
      Settings.of(
          Map.of(
              "domain", DOMAIN,
              "listen", "127.0.0.1,::1",
              "radius-clients", "127.0.0.1,::1",
              "radius-secret", SECRET,
              "radius-shared-prefixes", "true"));
  private static final String FAULTS =
      "(diameter || radius) && (_ws.malformed || _ws.expert.severity >= error || _ws.expert.group == \"Malformed\")";

  private final List<Object> pushed = new CopyOnWriteArrayList<>();
  private final List<String> reasons = new CopyOnWriteArrayList<>();
  @TempDir private Path data;
  private HssFixture fixture;
  private HssNode node;
  private Tshark trace;

  @BeforeEach
  void start() throws IOException {
    fixture = new HssFixture(Engine.H2, data);
    fixture.load("imsi,ki,opc,msisdn,password", IMSI + "," + KEYS + ",15550001,word");
    trace = new Tshark(data);
    node =
        HssNode.start(
            SETTINGS,
            fixture.store,
            (who, why) -> reasons.add(why.reason().code()),
            scscf -> false,
            SocketProtection.NONE);
  }

  @AfterEach
  void stop() {
    trace.close();
    node.close();
    fixture.close();
  }

  @Test
  void radclientIsTheGatewayAndTsharkReadsEveryMessage() throws Exception {
    try (CxClient cx = connect(SETTINGS)) {
      assertThatThrownBy(
              () -> radclient("127.0.0.1", "another secret", "Start", "-t", "1", "-r", "1"))
          .hasMessageContaining("No reply");
      assertThat(reasons).containsExactly("radius-wrong-secret");
      radclient("127.0.0.1", SECRET, "Start");
      cx.userAuthorization(new Uar(IMPI, IMPU, DOMAIN, Uar.Type.REGISTRATION)).join();
      for (AuthScheme scheme : AuthScheme.values()) {
        assertThat(cx.multimediaAuth(Mar.of(IMPI, IMPU, SCSCF, scheme)).join().items()).hasSize(1);
      }
      cx.serverAssignment(Sar.of(IMPI, IMPU, SCSCF, Sar.Type.REGISTRATION)).join();
      radclient("[::1]", SECRET, "Interim-Update");
      assertThat(cx.locationInfo(new Lir(IMPU)).join().serverName()).contains(SCSCF);
      radclient("[::1]", SECRET, "Stop");
      await().until(() -> state() == RegistrationState.NOT_REGISTERED);
      assertThat(pushed).singleElement().matches(rtr -> ((Rtr) rtr).endsOnlyEarlyIms());
      radclient("127.0.0.1", SECRET, "Accounting-Off");
    }
    pushAProfile();

    assertThat(trace.frames(FAULTS, "_ws.expert.message")).isEmpty();
    List<String> frames =
        trace.frames(
            "diameter.applicationId == 16777216 || radius",
            "radius.code",
            "diameter.cmd.code",
            "diameter.flags.request",
            "diameter.3GPP-SIP-Authentication-Scheme",
            "diameter.Framed-IP-Address.IPv4",
            "diameter.framed_ipv6_prefix_bytes",
            "diameter.Framed-Interface-Id",
            "diameter.Digest-Realm",
            "diameter.Digest-HA1");
    String md5 =
        DigestHash.MD5.ha1(IMPI.value(), DOMAIN, "word".getBytes(StandardCharsets.UTF_8)).hex();
    assertThat(frames)
        .contains("300 1", "300 0", "301 1", "301 0", "302 1", "302 0", "304 1", "304 0", "305 0")
        .contains("303 1 Unknown", "303 0 Digest-AKAv1-MD5")
        .contains("303 0 SIP Digest ims.test " + md5, "305 1 SIP Digest ims.test " + md5)
        .contains("303 0 Early-IMS-Security 10.45.0.1 20010db800010002 7")
        .filteredOn("5"::equals)
        .hasSize(4);
  }

  @Test
  void kamailioRegistersAPhoneWhoseSimIsAhead(@TempDir Path directory) throws Exception {
    Usim ahead =
        new Usim(
            new Milenage(
                new K(Octets.parseHex(HssFixture.KI)), new Opc(Octets.parseHex(HssFixture.OPC))),
            Sqn.of(1000, 0));
    try (Kamailio kamailio = new Kamailio(directory);
        AkaPhone phone = new AkaPhone(IMPI, ahead);
        AkaPhone stranger = new AkaPhone(new Impi("001019999999999@ims.test"), ahead)) {

      String response = phone.answer(phone.answer(phone.begin()));
      assertThat(response)
          .startsWith("SIP/2.0 200")
          .containsPattern("P-Associated-URI: <sip:\\+15550001@ims.test>, <tel:\\+15550001>");
      assertThat(state()).isEqualTo(RegistrationState.REGISTERED);
      assertThat(fixture.sqn(IMSI).seq()).isEqualTo(1001);
      assertThat(stranger.begin()).startsWith("SIP/2.0 403");
    }
    assertThat(trace.frames(FAULTS, "_ws.expert.message")).isEmpty();
  }

  /** The HSS has no cause to send a PPR, so a second server stands in, on the same port. */
  private void pushAProfile() throws IOException {
    node.close();
    Ppr ppr =
        new Ppr(
            IMPI,
            fixture.store.read(
                rows -> rows.byImsi(IMSI).map(row -> row.identities().profile(DOMAIN))),
            fixture.store.read(rows -> rows.byImsi(IMSI).flatMap(fixture.store::digest)));
    try (CxServer server =
            CxServer.start(CxServer.Options.of(SETTINGS), fixture.hss, source -> {});
        CxClient cx = connect(SETTINGS)) {
      cx.locationInfo(new Lir(IMPU)).join();
      assertThat(server.pushProfile(new DiameterIdentity("scscf.ims.test", DOMAIN), ppr).join())
          .isEqualTo(CxResult.SUCCESS);
    }
    assertThat(pushed).contains(ppr);
  }

  private CxClient connect(Settings settings) {
    CxClient client = CxClient.start(CxClient.Options.of("scscf", settings), this);
    await().atMost(Duration.ofSeconds(30)).until(client::isConnected);
    return client;
  }

  /** It fails unless a response comes whose authenticator is right. */
  private void radclient(String host, String secret, String status, String... options)
      throws Exception {
    String attributes =
        """
        Acct-Status-Type = %s
        Acct-Session-Id = "0a0000010000002a"
        NAS-Identifier = "ggsn"
        Called-Station-Id = "ims"
        Calling-Station-Id = "15550001"
        3GPP-IMSI = "%s"
        3GPP-NSAPI = "5"
        Framed-IP-Address = 10.45.0.1
        Framed-IPv6-Prefix = 2001:db8:1:2::/64
        Framed-Interface-Id = 0:0:0:7
        Message-Authenticator = 0x00
        """;
    Path request = Files.writeString(data.resolve("request"), attributes.formatted(status, IMSI));
    Path secretFile = Files.writeString(data.resolve("secret"), secret + "\n");
    List<String> command =
        new ArrayList<>(
            List.of("radclient", "-x", "-f", request.toString(), "-S", secretFile.toString()));
    command.addAll(List.of(options));
    command.addAll(List.of(host.startsWith("[") ? "-6" : "-4", host + ":1813", "acct"));
    assertThat(Commands.run(command)).contains("Received Accounting-Response");
  }

  private RegistrationState state() {
    return fixture.store.find(IMSI.digits()).get(0).state();
  }

  @Override
  public CompletableFuture<CxResult> registrationTermination(Rtr request) {
    pushed.add(request);
    return CompletableFuture.completedFuture(CxResult.SUCCESS);
  }

  @Override
  public CompletableFuture<CxResult> pushProfile(Ppr request) {
    pushed.add(request);
    return CompletableFuture.completedFuture(CxResult.SUCCESS);
  }
}
