package org.sallyport.cx.diameter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.sallyport.cx.testing.RawAvp.group;
import static org.sallyport.cx.testing.RawAvp.of;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.sallyport.core.aka.AuthenticationVector;
import org.sallyport.core.aka.K;
import org.sallyport.core.aka.Milenage;
import org.sallyport.core.aka.Opc;
import org.sallyport.core.aka.Sqn;
import org.sallyport.core.aka.Usim;
import org.sallyport.core.bytes.Octets;
import org.sallyport.core.digest.Ha1;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.identity.Imsi;
import org.sallyport.core.identity.Msisdn;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.settings.Settings;
import org.sallyport.cx.AuthData;
import org.sallyport.cx.AuthScheme;
import org.sallyport.cx.CxListener;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.Lia;
import org.sallyport.cx.Lir;
import org.sallyport.cx.Maa;
import org.sallyport.cx.Mar;
import org.sallyport.cx.Ppr;
import org.sallyport.cx.Rtr;
import org.sallyport.cx.Saa;
import org.sallyport.cx.Sar;
import org.sallyport.cx.ServerName;
import org.sallyport.cx.Uaa;
import org.sallyport.cx.Uar;
import org.sallyport.cx.UserProfile;
import org.sallyport.cx.testing.Imitation;
import org.sallyport.cx.testing.Open5gsLike;
import org.sallyport.cx.testing.PyHssLike;
import org.sallyport.cx.testing.RawAvp;
import org.sallyport.cx.testing.ScriptedHss;
import org.sallyport.diameter.DiameterException;
import org.sallyport.diameter.DiameterIdentity;

/** The client, as the setting hss points it at HSSs that are not ours. */
class OutsideHssTest implements CxListener {
  private static final String DOMAIN = "ims.test";
  private static final Imsi IMSI = new Imsi("001010000000001");
  private static final Impi IMPI = IMSI.impi(DOMAIN);
  private static final Impu IMPU = IMSI.temporaryImpu(DOMAIN);
  private static final Impi UNKNOWN_IMPI = new Impi("001019999999999@ims.test");
  private static final ServerName SCSCF = new ServerName("sip:127.0.0.1:6060");
  private static final Milenage SIM = new Milenage(new K(new byte[16]), new Opc(new byte[16]));
  private static final Uar UAR = new Uar(IMPI, IMPU, DOMAIN, Uar.Type.REGISTRATION);
  private static final Sar SAR = Sar.of(IMPI, IMPU, SCSCF, Sar.Type.REGISTRATION);
  private static final Lir LIR = new Lir(IMPU);

  private final List<Object> pushed = new CopyOnWriteArrayList<>();
  private ScriptedHss hss;
  private CxClient client;

  @AfterEach
  void close() {
    client.close();
    hss.close();
  }

  @Test
  void registersAtAnHssLikeOpen5gs() throws IOException {
    connect(new Open5gsLike());
    assertThat(client.locationInfo(LIR).join()).isEqualTo(Lia.of(CxResult.SERVER_NAME_NOT_STORED));
    assertThat(client.userAuthorization(UAR).join()).isEqualTo(Uaa.of(CxResult.FIRST_REGISTRATION));
    assertThat(mar(AuthScheme.EARLY_IMS)).isEqualTo(Maa.of(CxResult.AUTH_SCHEME_NOT_SUPPORTED));
    Maa chosen = mar(AuthScheme.UNKNOWN);
    assertThat(chosen.digest()).isEmpty();
    assertGenuine(chosen);
    assertThat(client.serverAssignment(SAR).join().profile().orElseThrow().unbarred())
        .containsExactly(new Impu("sip:15550001@ims.test"), new Impu("tel:15550001"));
    assertThat(client.locationInfo(LIR).join().serverName()).contains(SCSCF);
    assertThat(hss.requests(ScriptedHss.SAR).get(0).text(283)).isEqualTo("outside.test");
  }

  @Test
  void registersAtAnHssLikePyHss() throws IOException {
    connect(new PyHssLike());
    assertThat(client.userAuthorization(UAR).join())
        .isEqualTo(
            new Uaa(
                CxResult.FIRST_REGISTRATION, Optional.of(new ServerName("sip:" + PyHssLike.POOL))));
    Maa notAsked = mar(AuthScheme.EARLY_IMS);
    assertThat(notAsked.earlyIms()).isEmpty();
    assertGenuine(notAsked);
    assertThat(client.serverAssignment(SAR).join().profile().orElseThrow().unbarred()).hasSize(3);
    assertThat(client.multimediaAuth(Mar.aka(UNKNOWN_IMPI, IMPU, SCSCF)).join())
        .isEqualTo(Maa.of(CxResult.USER_UNKNOWN));
    assertThat(
            client
                .serverAssignment(
                    Sar.of(
                        UNKNOWN_IMPI,
                        new Impu("sip:" + UNKNOWN_IMPI),
                        SCSCF,
                        Sar.Type.REGISTRATION))
                .join())
        .as("under another application's id")
        .isEqualTo(Saa.of(new CxResult.Experimental(5005)));
  }

  @Test
  void takesRtrAndPprAfterTheHssHasBeenAway() throws IOException {
    connect(new PyHssLike());
    UserProfile profile = client.serverAssignment(SAR).join().profile().orElseThrow();
    hss.ignore(ScriptedHss.LIR);
    CompletableFuture<Lia> unanswered = client.locationInfo(LIR);
    await().until(() -> !hss.requests(ScriptedHss.LIR).isEmpty());
    hss.stop();
    assertThat(unanswered.handle((answer, failure) -> ((DiameterException) failure).kind()).join())
        .isEqualTo(DiameterException.Kind.UNREACHABLE);
    await().until(() -> !client.isConnected());
    hss.resume();
    await().until(client::isConnected);

    assertThat(hss.sendPpr(profile).join()).isEqualTo(CxResult.SUCCESS);
    assertThat(hss.sendRtr(IMPI, Rtr.Cause.REMOVE_S_CSCF).join()).isEqualTo(CxResult.SUCCESS);
    Rtr rtr = new Rtr(IMPI, List.of(), Rtr.Cause.REMOVE_S_CSCF, Optional.of("By the operator"));
    assertThat(pushed).containsExactly(new Ppr(IMPI, Optional.of(profile)), rtr);
    assertThat(rtr.endsOnlyEarlyIms()).isFalse();
  }

  @Test
  void namesTheAddressThatItDialsFromAndOutlastsARefusal() throws IOException {
    hss = new ScriptedHss(new InetSocketAddress("127.0.0.1", 0), new Open5gsLike());
    hss.answerWith(ScriptedHss.CER, new CxResult.Base(3010));
    connectClient(hss.uri());
    await().until(() -> hss.requests(ScriptedHss.CER).size() >= 2);
    assertThat(client.isConnected()).isFalse();
    assertThat(client.status().detail()).contains("refuses us with Result-Code 3010");
    hss.clearScripts();
    await().until(client::isConnected);
    assertThat(hss.requests(ScriptedHss.CER).get(0).avps())
        .filteredOn(avp -> avp.code() == 257)
        .extracting(avp -> HexFormat.of().formatHex(avp.value()))
        .containsExactly("00017f000001");

    hss.answerWith(ScriptedHss.UAR, CxResult.TOO_BUSY);
    assertThat(client.userAuthorization(UAR).join()).isEqualTo(Uaa.of(CxResult.TOO_BUSY));
  }

  @Test
  void readsDigestAndEarlyImsDataInTheirShortForms() throws IOException {
    connect(new Open5gsLike());
    String md5 = "939E7578ED9E3C518A452ACEE763BCE9";
    RawAvp digest =
        group(635, of(104, DOMAIN), of(121, md5), of(662, "SHA-512-256"), of(663, md5 + md5));
    answerMar(of(608, "SIP Digest"), digest);
    assertThat(mar(AuthScheme.SIP_DIGEST).digest())
        .contains(new AuthData.Digest(DOMAIN, new Ha1(Octets.parseHex(md5)), Optional.empty()));

    RawAvp early = of(608, "Early-IMS-Security");
    answerMar(early, new RawAvp(97, Octets.parseHex("004020010db800010002")));
    AuthData.EarlyIms prefix = mar(AuthScheme.EARLY_IMS).earlyIms().orElseThrow();
    assertThat(prefix.covers(Addresses.parse("2001:db8:1:2::77"))).isTrue();
    assertThat(prefix.covers(Addresses.parse("2001:db8:1:3::77"))).isFalse();

    answerMar(early);
    assertThat(mar(AuthScheme.EARLY_IMS).earlyIms()).isEmpty();
    answerMar(early, new RawAvp(97, new byte[2]));
    assertThatThrownBy(() -> mar(AuthScheme.EARLY_IMS)).hasMessageContaining("shorter than /48");
  }

  @Test
  void anRtrIsOursByOurIdentityOrOurServerNameAndByNoOther() throws IOException {
    connect(new PyHssLike());
    client.serverAssignment(SAR).join();

    for (String ours : List.of("127.0.0.1:6060", "scscf.ims.test", "SCSCF.Ims.Test")) {
      hss.addressTo(ours);
      assertThat(hss.sendRtr(IMPI, Rtr.Cause.SERVER_CHANGE).join()).isEqualTo(CxResult.SUCCESS);
    }
    hss.addressTo("127.0.0.2:6060");
    assertThat(hss.sendRtr(IMPI, Rtr.Cause.SERVER_CHANGE).join())
        .isEqualTo(CxResult.UNABLE_TO_DELIVER);
    assertThat(pushed).hasSize(3);
  }

  @Test
  void behindARelayTheRealmsAndOurHostAreThoseOfTheSettings() throws IOException {
    connect(new Open5gsLike());
    hss.relayTo("home.test");
    assertThat(client.userAuthorization(UAR).join()).isEqualTo(Uaa.of(CxResult.UNABLE_TO_DELIVER));
    client.close();

    connectClient(
        Map.of(
            "domain",
            DOMAIN,
            "hss",
            hss.uri(),
            "hss-realm",
            "home.test",
            "diameter-host",
            "a.core.test",
            "diameter-realm",
            "core.test"));
    await().until(client::isConnected);

    assertThat(client.userAuthorization(UAR).join()).isEqualTo(Uaa.of(CxResult.FIRST_REGISTRATION));
    assertThat(List.of(ScriptedHss.CER, ScriptedHss.UAR))
        .allSatisfy(
            command ->
                assertThat(hss.requests(command))
                    .last()
                    .extracting(request -> request.text(264), request -> request.text(296))
                    .containsExactly("a.core.test", "core.test"));
    assertThat(client.status().detail()).endsWith("home.test");
    assertThat(
            CxClient.Options.ofCscfs(Settings.of(Map.of("domain", DOMAIN, "hss", hss.uri())))
                .identity())
        .as("the default")
        .isEqualTo(new DiameterIdentity("cscf.ims.test", DOMAIN));
  }

  private void answerMar(RawAvp... item) {
    hss.script(ScriptedHss.MAR, mar -> Optional.of(mar.answer(CxResult.SUCCESS, group(612, item))));
  }

  private void connect(Imitation imitation) throws IOException {
    imitation.add(IMSI, new Msisdn("15550001"), SIM);
    hss = new ScriptedHss(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), imitation);
    connectClient("aaa://localhost:" + hss.address().getPort());
    await().atMost(Duration.ofSeconds(30)).until(client::isConnected);
  }

  private void connectClient(String uri) {
    connectClient(Map.of("domain", DOMAIN, "hss", uri, "diameter-host", "scscf." + DOMAIN));
  }

  private void connectClient(Map<String, String> settings) {
    client = CxClient.start(CxClient.Options.ofCscfs(Settings.of(settings)), this);
  }

  private Maa mar(AuthScheme scheme) {
    return client.multimediaAuth(Mar.of(IMPI, IMPU, SCSCF, scheme)).join();
  }

  private static void assertGenuine(Maa answer) {
    AuthenticationVector vector = answer.akaVector().orElseThrow();
    assertThat(new Usim(SIM, Sqn.ZERO).authenticate(vector.rand(), vector.autn()))
        .isEqualTo(new Usim.Accepted(vector.xres(), vector.keys()));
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
