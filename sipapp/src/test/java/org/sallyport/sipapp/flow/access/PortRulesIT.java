package org.sallyport.sipapp.flow.access;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Transport;
import org.sallyport.phone.IncomingCall;
import org.sallyport.phone.OutgoingCall;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.phone.RegisterPlan;
import org.sallyport.phone.io.Flow;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.sipapp.lab.Capture;
import org.sallyport.sipapp.lab.Deployed;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.Peer;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** The ports and the rules of TS 33.203 7.1. */
@LabTest
class PortRulesIT {
  private final Lab lab = Lab.get();

  @Test
  void onUdpAllGoesFromPortPcToPortUsAndViaNamesPortPs() {
    User user = User.registered();
    SipMessage message = user.reach(user);
    Flow downlink = user.current().serverFlow(Transport.UDP);

    assertThat(user.received(it -> it.isResponse(200, "REGISTER")).flow()).isEqualTo(downlink);
    assertThat(user.received(it -> it.isRequest("MESSAGE")).flow()).isEqualTo(downlink);
    assertThat(message.values("Via").get(0)).startsWith("SIP/2.0/UDP 10.45.0.1:6100;");
  }

  @Test
  void theSasTakeTheAddressThatSm1Reached() {
    MadeUpSim sim = lab.newSubscriber();
    User user =
        new User(
                sim,
                lab.phone(
                    sim.phone(lab.newAddress(), new InetSocketAddress(Lab.SERVER_V4_SECOND, 5060))))
            .register();

    assertThat(user.sets().get(0).pcscf().address()).isEqualTo("10.45.0.2");
    user.reach(User.registered());
  }

  @ParameterizedTest
  @ValueSource(strings = {"MESSAGE", "INVITE", "OPTIONS", "SUBSCRIBE", "ACK", "CANCEL"})
  void onlyRegisterIsHeardOnTheUnprotectedPort(String method) {
    User alice = User.registered();
    User bob = User.registered();
    Flow clear = alice.wire().clear(Transport.UDP);

    Refused.silently(
        "unprotected-message",
        () -> alice.wire().send(alice.wire().newRequest(method, bob.tel(), clear), clear));

    alice.reach(bob);
    assertThat(bob.phone().history())
        .filteredOn(trace -> !trace.isSent() && trace.message().isRequest())
        .hasSize(1);
  }

  @Deployed
  @Test
  void clearTextToAProtectedPortIsNotHeardEvenFromThePortsOfAnSa() {
    User alice = User.registered();
    User bob = User.registered();
    SaSet set = alice.current().set();
    SipMessage forged =
        alice.wire().newRequest("MESSAGE", bob.tel(), alice.wire().current(Transport.UDP));
    alice.phone().close();

    try (Peer thief = new Peer(set.ueAddress(), set.ue().portC().number());
        Capture capture = lab.capture()) {
      thief.send(forged, set.pcscf().portS().at(set.pcscfAddress()));
      bob.reach(bob);

      assertThat(capture.packets("udp.dstport == 6100 && !icmp")).hasSize(1);
      assertThat(capture.packets("ip.src == 10.45.0.1 && udp && !icmp")).isEmpty();
    }
  }

  @Test
  void aProtectedRegisterMustNameItsSourceInVia() {
    User user = User.fresh();
    String own = Addresses.text(user.phone().address());

    Refused.with(
        user.phone()
            .beginRegistration()
            .answer(sm7 -> sm7.edit("Via", via -> via.replace(own, "192.0.2.99"))),
        403,
        "via-address-mismatch");
    user.awaitSets();
  }

  @Test
  void aNameInViaIsResolved() {
    UnaryOperator<SipMessage> named =
        it -> it.edit("Via", via -> via.replaceFirst("UDP [0-9.]+", "UDP " + Lab.NAMED_PHONE));
    User there = User.of(lab.newSubscriber(), Lab.NAMED_PHONE_ADDRESS, config -> config);
    User elsewhere = User.fresh();

    assertThat(
            there
                .phone()
                .beginRegistration(new RegisterPlan().editing(named))
                .answer(named)
                .status())
        .isEqualTo(200);
    Refused.with(elsewhere.phone().beginRegistration().answer(named), 403, "via-address-mismatch");
  }

  @Test
  void aMasqueradedPhoneGetsNoSasAndBothAddressesAreNamed() {
    User user = User.fresh(PhoneConfig::natTraversal);
    String outer = Addresses.text(user.phone().address());
    RegisterPlan behindNat =
        new RegisterPlan()
            .editing(sm1 -> sm1.edit("Via", via -> via.replace(outer, "192.168.101.2")));

    assertThat(Refused.with(user.phone().register(behindNat), 403, "nat-detected"))
        .contains(outer, "192.168.101.2", "nat-traversal=true");
    assertThat(user.sets()).isEmpty();
  }

  @Test
  void anAddressAndClientPortInUseAreRefused() {
    User holder = User.registered();
    String taken = "port-c=" + holder.current().set().ue().portC();
    RegisterPlan samePort =
        new RegisterPlan()
            .unprotected()
            .editing(
                sm1 -> sm1.edit("Security-Client", it -> it.replaceAll("port-c=[0-9]+", taken)));
    User neighbour = User.of(lab.newSubscriber(), holder.phone().address(), config -> config);

    Refused.with(neighbour.phone().register(samePort), 403, "port-in-use");
    Refused.with(holder.phone().register(samePort), 403, "port-in-use");

    holder.awaitSets("current");
    holder.reach(neighbour.register());
  }

  @ParameterizedTest
  @ValueSource(strings = {"port-c=5060", "port-s=5061"})
  void aStandardSipPortCannotBeProtected(String port) {
    RegisterPlan plan =
        new RegisterPlan()
            .editing(
                sm1 ->
                    sm1.edit(
                        "Security-Client",
                        it -> it.replaceAll(port.substring(0, 7) + "[0-9]+", port)));

    Refused.with(User.fresh().phone().register(plan), 403, "unacceptable-offer");
  }

  @Test
  void aUdpRequestOnTheOtherPairIsDiscarded() {
    User user = User.registered();
    Flow backwards = user.current().serverFlow(Transport.UDP);

    Refused.silently(
        "wrong-sa",
        () ->
            user.wire().send(user.wire().newRequest("MESSAGE", user.tel(), backwards), backwards));

    user.reach(user);
  }

  @Test
  void aRegisterOnAnSaMustBeItsUsers() {
    User victim = User.registered();
    User user = User.registered();
    RegisterPlan asVictim =
        new RegisterPlan()
            .expiry(Duration.ZERO)
            .editing(
                it ->
                    it.with("To", "<" + victim.sip() + ">")
                        .edit(
                            "Authorization",
                            credentials -> credentials.replace(user.impi(), victim.impi())));

    Refused.with(user.phone().register(asVictim), 403, "wrong-user");

    user.reach(victim);
  }

  @Test
  void aPhonesOwnIntegrityProtectedCountsForNothing() {
    User victim = User.registered();
    String nonce =
        victim
            .received(it -> it.status() == 401)
            .message()
            .header("WWW-Authenticate")
            .orElseThrow()
            .replaceAll(".*(nonce=\"[^\"]*\").*", "$1");
    User forger = User.of(victim.sim(), lab.newAddress(), config -> config);
    UnaryOperator<SipMessage> claim =
        it ->
            it.edit(
                "Authorization",
                value -> value.replace("nonce=\"\"", nonce) + ", Integrity-Protected=\"yes\"");

    RegisterPlan plan = new RegisterPlan().expiry(Duration.ZERO).editing(claim);
    assertThat(forger.phone().beginRegistration(plan).response().status()).isEqualTo(401);

    RegisterPlan twice =
        new RegisterPlan()
            .editing(it -> it.plus("Authorization", claim.apply(it).lines("Authorization")));
    Refused.with(forger.phone().register(twice), 400, "malformed-identity");
    victim.reach(victim);
  }

  @Test
  void aResponseCountsOnlyFromThePhoneThatWasAsked() {
    User alice = User.registered();
    User bob = User.registered();
    User other = User.registered();
    OutgoingCall call = alice.phone().call(bob.tel());
    IncomingCall incoming = bob.phone().awaitCall();
    SipMessage forged = incoming.invite().response(603).withToTag("x");

    Refused.silently(
        "wrong-sa", () -> other.wire().send(forged, other.wire().current(Transport.UDP)));
    Refused.silently("wrong-sa", () -> bob.wire().send(forged, bob.wire().clear(Transport.UDP)));

    incoming.answer();
    assertThat(call.awaitFinalResponse().status()).isEqualTo(200);
  }

  @Test
  void aDialogBelongsToItsParties() {
    User alice = User.registered();
    User other = User.registered();
    User.Conversation call = alice.call(User.registered());

    SipMessage stolen = call.outgoing().nextRequest("BYE");
    Refused.with(
        other.wire().request(stolen, other.wire().current(Transport.UDP)), 403, "not-in-dialog");
    SipMessage elsewhere = call.outgoing().nextRequest("BYE").with("Call-ID", "another");
    Refused.with(
        alice.wire().request(elsewhere, alice.wire().current(Transport.UDP)), 403, "not-in-dialog");

    call.callerHangsUp();
  }

  @Test
  void aPhoneIsNoProxy() {
    User user = User.registered();
    Flow flow = user.wire().current(Transport.UDP);
    SipMessage relayed =
        user.wire()
            .newRequest("MESSAGE", user.tel(), flow)
            .plus("Via", "SIP/2.0/UDP 192.0.2.9;branch=z9hG4bK1");

    Refused.with(user.wire().request(relayed, flow), 502, "not-first-hop");
  }
}
