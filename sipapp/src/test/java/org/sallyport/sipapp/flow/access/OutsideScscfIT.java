package org.sallyport.sipapp.flow.access;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetSocketAddress;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sallyport.core.aka.AuthenticationVector;
import org.sallyport.core.digest.AkaNonce;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.net.Transport;
import org.sallyport.cx.Mar;
import org.sallyport.cx.ServerName;
import org.sallyport.cx.diameter.CxClient;
import org.sallyport.diameter.DiameterIdentity;
import org.sallyport.phone.RegisterPlan;
import org.sallyport.phone.Registering;
import org.sallyport.phone.io.Flow;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.OpenCore;
import org.sallyport.sipapp.lab.Peer;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** The P-CSCF before an S-CSCF that the test plays, and so sees what the P-CSCF tells. */
@LabTest(OpenCore.SETTINGS)
class OutsideScscfIT {
  private final Peer scscf = new Peer(OpenCore.PEER, 0);
  private final User user = User.fresh();
  private AuthenticationVector vector;

  /** Its MAR makes the HSS name it to the I-CSCF. */
  @BeforeEach
  void takeTheUserOver() {
    CxClient.Options options =
        new CxClient.Options(
            new DiameterIdentity("scscf-" + user.sim().imsi() + ".test", Lab.DOMAIN),
            OpenCore.PEER,
            new InetSocketAddress(OpenCore.CORE, 3868),
            Lab.PATIENCE);
    try (CxClient cx = CxClient.start(options, null)) {
      Lab.eventually(() -> assertThat(cx.isConnected()).isTrue());
      Mar mar =
          Mar.aka(
              new Impi(user.impi()),
              new Impu(user.sip()),
              new ServerName("sip:" + scscf.hostPort()));
      vector = cx.multimediaAuth(mar).join().akaVector().orElseThrow();
    }
  }

  @AfterEach
  void close() {
    scscf.close();
  }

  @Test
  void sm2SaysUnprotectedAndSm8ProtectedAndNeitherHasSecAgree() {
    Registering procedure =
        user.phone()
            .beginRegistration(
                new RegisterPlan()
                    .editing(
                        sm1 ->
                            sm1.plus("Path", "<sip:evil.invalid;lr>")
                                .plus("P-Visited-Network-ID", "evil.invalid")
                                .plus(
                                    "P-Access-Network-Info",
                                    "3GPP-E-UTRAN-FDD, IEEE-802.3;network-provided")));
    SipMessage sm2 = challenge("%1$s, %2$s, %3$s");
    procedure.sendAnswer(UnaryOperator.identity(), UnaryOperator.identity());
    SipMessage sm8 = scscf.next();

    assertThat(sm2.header("Authorization").orElseThrow()).contains("integrity-protected=\"no\"");
    assertThat(sm8.header("Authorization").orElseThrow()).contains("integrity-protected=\"yes\"");
    for (SipMessage register : List.of(sm2, sm8)) {
      assertThat(register.toString())
          .doesNotContain("Security-", "evil", "network-provided", "Proxy-Require");
      assertThat(register.values("Require")).containsExactly("path");
      assertThat(register.uris("Path")).singleElement().asString().endsWith("@10.44.0.1:5070;lr");
      assertThat(register.header("P-Visited-Network-ID")).contains(Lab.DOMAIN);
      assertThat(register.header("P-Charging-Vector").orElseThrow()).startsWith("icid-value=");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"%2$s, %3$s, %1$s", "%2$s,%1$s,%3$s", "%1$s, %3$s, %2$s", "%3$s , %1$s , %2$s"})
  void theKeysNeverReachThePhoneWhereverTheyStand(String layout) {
    Registering procedure = user.phone().beginRegistration();
    challenge(layout);

    assertThat(procedure.response().toString())
        .contains(AkaNonce.of(vector).text(), "Security-Server")
        .doesNotContainIgnoringCase(vector.keys().ck().hex(), vector.keys().ik().hex());
    procedure.sendAnswer(UnaryOperator.identity(), UnaryOperator.identity());
    assertThat(scscf.next().header("Authorization").orElseThrow()).contains("\"yes\"");
  }

  @ParameterizedTest
  @ValueSource(strings = {"%1$s", "%1$s, %2$s", "%1$s, %3$s, ck=\"12\"", "%1$s, %2$s, %3$s, \""})
  void missingKeysGiveNoSasAndAReason(String layout) {
    Registering procedure = user.phone().beginRegistration();
    challenge(layout);

    Refused.with(procedure.response(), 500, "challenge-without-keys");
    assertThat(procedure.response().toString())
        .doesNotContainIgnoringCase(
            vector.keys().ck().hex(), vector.keys().ik().hex(), "Security-Server");
    assertThat(user.sets()).isEmpty();
  }

  @Test
  void a200WithoutAChallengeRegistersNobody() {
    Registering procedure = user.phone().beginRegistration();
    SipMessage sm2 = scscf.next();
    scscf.reply(
        sm2.response(200)
            .withToTag("1")
            .plus("Contact", sm2.header("Contact").orElseThrow() + ";expires=600"));

    Refused.with(procedure.response(), 500, "unexpected-answer");
  }

  @Test
  void aServerErrorAfterAClearSm1IsToldInClearAndEndsTheSas() {
    Registering procedure = user.phone().beginRegistration();
    challenge("%1$s, %2$s, %3$s");
    procedure.sendAnswer(UnaryOperator.identity(), UnaryOperator.identity());
    scscf.reply(scscf.next().response(504).withToTag("1"));

    assertThat(procedure.response().status()).isEqualTo(504);
    assertThat(user.setOf(it -> it.status() == 504)).isZero();
    user.awaitSets();
  }

  @Test
  void thePcscfSubscribesAndTheSasGoOnlyWithTheLastIdentity() {
    Registering procedure = user.phone().beginRegistration();
    challenge("%1$s, %2$s, %3$s");
    procedure.sendAnswer(UnaryOperator.identity(), UnaryOperator.identity());
    SipMessage sm8 = scscf.next();
    scscf.reply(
        sm8.response(200)
            .withToTag("1")
            .plus("Contact", sm8.header("Contact").orElseThrow() + ";expires=600")
            .plus("Service-Route", "<sip:orig@" + scscf.hostPort() + ";lr>")
            .plus("P-Associated-URI", "<" + user.sip() + ">, <" + user.tel() + ">"));
    SipMessage subscribe = scscf.next();
    assertThat(subscribe.requestUri()).isEqualTo(user.sip());
    assertThat(subscribe.uris("P-Asserted-Identity")).isEqualTo(sm8.uris("Path"));
    assertThat(subscribe.number("Expires").orElseThrow()).isGreaterThan(600);
    scscf.reply(subscribe.response(200).withToTag("2").plus("Expires", "1800"));

    assertThat(terminate(subscribe.with("Call-ID", "guessed.0"), 1, user.sip(), user.tel()))
        .isEqualTo(481);
    assertThat(terminate(subscribe, 1, user.sip())).isEqualTo(200);
    user.awaitSets("current");
    Flow flow = user.wire().current(Transport.UDP);
    user.wire().send(user.wire().newRequest("MESSAGE", "tel:+1", flow), flow);
    SipMessage message = scscf.next();
    assertThat(message.uris("P-Asserted-Identity")).containsExactly(user.tel());
    scscf.reply(message.response(200).withToTag("3"));

    assertThat(terminate(subscribe, 2, user.tel())).isEqualTo(200);
    user.awaitSets();
  }

  @Test
  void aPhoneWhoseScscfIsNoLongerAPeerIsToldToRegisterAgain() {
    Registering procedure = user.phone().beginRegistration();
    challenge("%1$s, %2$s, %3$s");
    procedure.sendAnswer(UnaryOperator.identity(), UnaryOperator.identity());
    SipMessage sm8 = scscf.next();
    scscf.reply(
        sm8.response(200)
            .withToTag("1")
            .plus("Contact", sm8.header("Contact").orElseThrow() + ";expires=600")
            .plus("Service-Route", "<sip:orig@192.0.2.77;lr>")
            .plus("P-Associated-URI", "<" + user.sip() + ">"));
    assertThat(procedure.response().status()).isEqualTo(200);

    SipMessage told = user.phone().message("tel:+1", "text");

    Refused.with(told, 504, "service-route-gone");
    assertThat(told.body())
        .contains("<type>restoration</type>", "<action>initial-registration</action>");
    assertThat(told.uris("P-Asserted-Identity")).isEqualTo(sm8.uris("Path"));
  }

  /** Answers SM2, and returns it. The layout orders the usual parameters, ck and ik. */
  private SipMessage challenge(String layout) {
    SipMessage sm2 = scscf.next();
    String usual =
        "realm=\"%s\", nonce=\"%s\", algorithm=AKAv1-MD5"
            .formatted(Lab.DOMAIN, AkaNonce.of(vector).text());
    String value =
        layout.formatted(
            usual,
            "CK=\"" + vector.keys().ck().hex() + "\"",
            "ik=\"" + vector.keys().ik().hex() + "\"");
    scscf.reply(sm2.response(401).withToTag("1").plus("WWW-Authenticate", "Digest " + value));
    return sm2;
  }

  private int terminate(SipMessage subscribe, int sequence, String... identities) {
    String ended =
        Stream.of(identities)
            .map("<registration aor='%s' id='1' state='terminated'/>"::formatted)
            .collect(Collectors.joining());
    scscf.send(
        scscf
            .request("NOTIFY", subscribe.uris("Contact").get(0))
            .with("To", subscribe.header("From").orElseThrow())
            .with("Call-ID", subscribe.callId())
            .with("CSeq", sequence + " NOTIFY")
            .plus("Event", "reg")
            .plus("Subscription-State", "active")
            .withBody(
                "application/reginfo+xml",
                "<reginfo xmlns='urn:ietf:params:xml:ns:reginfo' state='partial'>"
                    + ended
                    + "</reginfo>"),
        new InetSocketAddress(OpenCore.CORE, 5070));
    return scscf.next().status();
  }
}
