package org.sallyport.sipapp.flow.peers;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.sallyport.core.aka.Amf;
import org.sallyport.core.aka.AuthenticationCentre;
import org.sallyport.core.aka.AuthenticationVector;
import org.sallyport.core.aka.Milenage;
import org.sallyport.core.aka.Rand;
import org.sallyport.core.aka.Sqn;
import org.sallyport.core.digest.AkaNonce;
import org.sallyport.phone.OutgoingCall;
import org.sallyport.phone.RegisterPlan;
import org.sallyport.phone.Registering;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.sipapp.lab.Dns;
import org.sallyport.sipapp.lab.ExternalNode;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.OpenCore;
import org.sallyport.sipapp.lab.Peer;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** A P-CSCF with no other role, before a home network that the test plays. */
@LabTest(
    "roles=pcscf home-network=sip:home.test dns-servers=10.44.0.2 core-address=10.44.0.1"
        + " e-cscf=sip:psap.test:7060")
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class LonePcscfIT {
  private static final InetSocketAddress PCSCF = new InetSocketAddress(OpenCore.CORE, 5070);

  private final Lab lab = Lab.get();
  private final InetAddress first = lab.newAddress();
  private final InetAddress second = lab.newAddress();
  private final InetAddress third = lab.newAddress();
  private final Peer busy = new Peer(first, 4060);
  private final Peer icscf = new Peer(second, 4060);
  private final Peer scscf = new Peer(third, 5060);
  private Dns dns;

  @AfterAll
  void stop() {
    List.of(busy, icscf, scscf).forEach(Peer::close);
    if (dns != null) {
      dns.close();
    }
  }

  @Test
  @Order(1)
  void aSilentDnsServerIsNamed() {
    User user = fresh();

    assertThat(Refused.with(user.phone().register(), 504, "home-network-unreachable"))
        .contains("DNS server 10.44.0.2:53", "home.test");

    assertThat(user.assertVerdict("home-network-unreachable")).contains("dns-servers");
    assertThat(lab.api().status().ready()).isFalse();
    Lab.eventually(() -> assertThat(lab.api().status().homeNetwork().connected()).isFalse());
  }

  @Test
  @Order(2)
  void theNextServerIsTriedAndItsScscfTrustedUntilTheContactEnds() {
    dns =
        new Dns(
            Dns.service("home.test", "busy.test", 4060, 1),
            Dns.service("home.test", "icscf.test", 4060, 2),
            Dns.host("busy.test", first),
            Dns.host("icscf.test", second),
            Dns.host("psap.test", OpenCore.PEER),
            Dns.host("scscf.test", third));
    lab.skip(Duration.ofSeconds(10));
    busy.reply(busy.next().response(200).withToTag("1"));
    Lab.eventually(() -> assertThat(lab.api().status().ready()).isTrue());
    Refused.silently("untrusted-peer", () -> scscf.send(scscf.request("MESSAGE", "tel:+1"), PCSCF));
    User user = fresh();

    Registering procedure =
        user.phone()
            .beginRegistration(
                new RegisterPlan()
                    .editing(
                        sm1 ->
                            sm1.edit(
                                "Authorization",
                                value ->
                                    value
                                        .replace("nonce=\"\"", "nonce=\"old\"")
                                        .replace("response=\"\"", "response=\"stolen\""))));
    busy.reply(next(busy, "REGISTER").response(503).withToTag("1"));
    SipMessage sm2 = challenge(user);
    procedure.sendAnswer(UnaryOperator.identity(), UnaryOperator.identity());
    SipMessage sm8 = next(icscf, "REGISTER");
    icscf.reply(
        sm8.response(200)
            .withToTag("1")
            .plus("Contact", "<" + sm8.uris("Contact").get(0) + ">")
            .plus("Expires", "600")
            .plus("Service-Route", "<sip:orig@scscf.test;lr>")
            .plus("P-Associated-URI", "<" + user.tel() + ">"));

    assertThat(sm2.header("Authorization").orElseThrow())
        .contains("AKAv1-MD5")
        .doesNotContain("stolen");
    assertThat(sm2.header("Route")).isEmpty();
    assertThat(procedure.response().status()).isEqualTo(200);
    assertThat(lab.api().why(user.tel().substring(4)).verdict().code()).isEqualTo("registered");
    SipMessage subscribe = scscf.next();
    scscf.reply(subscribe.response(200).withToTag("2").plus("Expires", "1800"));
    String own = sm8.uris("Contact").get(0);
    assertThat(notify(subscribe, 1, user, "sip:192.0.2.9", own)).isEqualTo(200);
    user.awaitSets("current");
    assertThat(notify(subscribe, 2, user, own, "sip:192.0.2.9")).isEqualTo(200);
    user.awaitSets();
  }

  @Test
  @Order(3)
  void theEcscfGoesByNameToo() {
    try (ExternalNode ecscf = new ExternalNode(OpenCore.PEER, OpenCore.E_CSCF_PORT)) {
      OutgoingCall call = fresh().phone().call("urn:service:sos");
      ecscf.socket.reply(ecscf.response(ecscf.next("INVITE"), 486));
      assertThat(call.awaitFinalResponse().status()).isEqualTo(486);
    }
  }

  @Test
  @Order(4)
  void knownServersOutliveTheDnsServerAndAreNamedWhenAllAreSilent() {
    dns.close();
    lab.skip(Duration.ofHours(1));
    lab.change("next-hop-timeout=1");

    String told = Refused.with(fresh().phone().register(), 504, "home-network-unreachable");

    assertThat(told).containsPattern("REGISTER to home.test at 10.46.\\S+:4060 got no final");
    lab.undoChanges();
  }

  private User fresh() {
    return User.of(lab.unknownSubscriber(), lab.newAddress(), config -> config);
  }

  private SipMessage challenge(User user) {
    SipMessage sm2 = next(icscf, "REGISTER");
    AuthenticationVector vector =
        new AuthenticationCentre(new Milenage(user.sim().k(), user.sim().opc()))
            .vector(new Rand(new byte[16]), new Sqn(64), Amf.ZERO);
    icscf.reply(
        sm2.response(401)
            .withToTag("1")
            .plus(
                "WWW-Authenticate",
                "Digest realm=\"%s\", nonce=\"%s\", algorithm=AKAv1-MD5, ck=\"%s\", ik=\"%s\""
                    .formatted(
                        Lab.DOMAIN,
                        AkaNonce.of(vector).text(),
                        vector.keys().ck().hex(),
                        vector.keys().ik().hex())));
    return sm2;
  }

  private static SipMessage next(Peer node, String method) {
    return Stream.generate(node::next)
        .filter(message -> message.isRequest(method))
        .findFirst()
        .orElseThrow();
  }

  private int notify(SipMessage subscribe, int sequence, User user, String ended, String active) {
    String document =
        """
        <reginfo xmlns='urn:ietf:params:xml:ns:reginfo' state='full'>
        <registration aor='%s' id='1' state='active'>
        <contact id='1' state='terminated'><uri>%s</uri></contact>
        <contact id='2' state='active'><uri>%s</uri></contact>
        </registration></reginfo>""";
    scscf.send(
        scscf
            .request("NOTIFY", subscribe.uris("Contact").get(0))
            .with("To", subscribe.header("From").orElseThrow())
            .with("Call-ID", subscribe.callId())
            .with("CSeq", sequence + " NOTIFY")
            .plus("Event", "reg")
            .plus("Subscription-State", "active")
            .withBody("application/reginfo+xml", document.formatted(user.tel(), ended, active)),
        PCSCF);
    return scscf.next().status();
  }
}
