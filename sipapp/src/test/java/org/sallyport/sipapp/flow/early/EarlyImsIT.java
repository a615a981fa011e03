package org.sallyport.sipapp.flow.early;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Transport;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.phone.IncomingCall;
import org.sallyport.phone.gateway.Bearer;
import org.sallyport.phone.gateway.Gateway;
import org.sallyport.phone.gateway.GatewayException;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.sipapp.lab.Capture;
import org.sallyport.sipapp.lab.Child;
import org.sallyport.sipapp.lab.Deployed;
import org.sallyport.sipapp.lab.EarlyIms;
import org.sallyport.sipapp.lab.Handset;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.Peer;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.Sipp;
import org.sallyport.sipapp.lab.User;

/** Early IMS (TR 33.978 6.2) on a server that has full security too. */
@LabTest(EarlyIms.WITH_ALL)
class EarlyImsIT {
  private final Lab lab = Lab.get();

  @ParameterizedTest
  @CsvSource({"UDP, 4", "TCP, 4", "UDP, 6"})
  void anEarlyImsPhoneAndAnIpsecPhoneCallEachOther(Transport transport, int version) {
    MadeUpSim sim = lab.newSubscriber();
    Bearer bearer = EarlyIms.bearer(sim, version == 4 ? lab.newAddress() : lab.newAddress6());
    User early =
        User.of(
            sim,
            bearer.address(),
            config -> config.access(AccessMechanism.GIBA).bearer(bearer).transport(transport));
    User full = User.registered();

    assertThat(EarlyIms.registering(early)).isEqualTo("200 giba");
    assertThat(early.phone().registration().orElseThrow().identities())
        .containsExactly(early.sip(), early.tel());
    User.Conversation out = early.call(full);
    out.calleeHangsUp();
    User.Conversation in = full.call(early);
    in.calleeHangsUp();

    assertThat(out.incoming().invite().uris("P-Asserted-Identity")).contains(early.sip());
    assertThat(out.outgoing().awaitAnswer().uris("Record-Route"))
        .last()
        .asString()
        .endsWith(":5060;lr");
    assertThat(in.incoming().invite().uris("Record-Route").get(0)).endsWith(":5060;lr");
    assertThat(in.incoming().invite().values("Via").get(0)).contains(":5060;");
    assertThat(early.register().phone().deregister().succeeded()).isTrue();
    assertThat(early.isRegisteredInHss()).isFalse();
  }

  @Deployed
  @Test
  void aPhoneWhoseConnectionHasClosedIsDialledAtItsOwnAddress() {
    MadeUpSim sim = lab.newSubscriber();
    Bearer bearer = EarlyIms.bearer(sim, lab.newAddress());
    User early =
        User.of(
                sim,
                bearer.address(),
                config -> config.access(AccessMechanism.GIBA).transport(Transport.TCP))
            .register();

    lab.redeploy();

    User.registered().reach(early);
    early.reach(early);
  }

  @Test
  void anyAddressOfTheIpv6PrefixIsTheUsersAndNoOtherIs() {
    MadeUpSim sim = lab.newSubscriber();
    InetAddress first = lab.newAddress6();
    EarlyIms.bearer(sim, first);
    InetAddress second = Addresses.parse(Addresses.text(first) + "234");
    User user = User.of(sim, second, config -> config.access(AccessMechanism.GIBA)).register();
    User callee = User.registered();

    try (Peer samePrefix = new Peer(first, 0)) {
      samePrefix.send(
          samePrefix.request("MESSAGE", callee.tel()), new InetSocketAddress(Lab.SERVER_V6, 5060));
      assertThat(samePrefix.next().status()).isEqualTo(200);
    }
    assertThat(callee.phone().awaitMessage().uris("P-Asserted-Identity")).contains(user.sip());
    Refused.with(
        User.of(sim, lab.newAddress6(), config -> config.access(AccessMechanism.GIBA))
            .phone()
            .register(),
        403,
        "bearer-address-mismatch");
  }

  @Test
  void theLossOfTheBearerDeregistersAndTellsNothingToItsAddress() {
    MadeUpSim sim = lab.newSubscriber();
    Bearer bearer = EarlyIms.bearer(sim, lab.newAddress());
    User user =
        User.of(sim, bearer.address(), config -> config.access(AccessMechanism.GIBA)).register();
    user.subscribe();

    bearer.deactivate();

    Lab.eventually(() -> assertThat(lab.api().sas(user.impi()).associations()).isEmpty());
    Lab.eventually(() -> assertThat(user.isRegisteredInHss()).isFalse());
    Refused.with(user.phone().register(), 403, "no-bearer");
    assertThat(user.phone().history())
        .filteredOn(trace -> trace.message().isRequest("NOTIFY"))
        .hasSize(1);
  }

  @Test
  void aNewAddressEndsTheOldRegistrationBeforeItIsConfirmed() {
    MadeUpSim sim = lab.newSubscriber();
    Bearer old = EarlyIms.bearer(sim, lab.newAddress());
    User user = EarlyIms.on(old, sim).register();
    User caller = User.registered();

    Bearer next = EarlyIms.bearer(sim, lab.newAddress());

    Refused.with(caller.phone().message(user.tel(), "?"), 480, "callee-not-registered");
    user.phone().changeBearer(next).orThrow();
    Refused.silently("radius-other-bearer", old::deactivate);
    next.update();
    caller.reach(user);
  }

  @Test
  void anAddressThatIsGivenAwayTakesNoIdentityWithIt() {
    User before = EarlyIms.attached(AccessMechanism.GIBA).register();
    MadeUpSim next = lab.newSubscriber();
    Bearer bearer = EarlyIms.bearer(next, before.phone().address());

    Refused.with(EarlyIms.on(bearer, before.sim()).phone().register(), 403, "no-bearer");
    User after = EarlyIms.on(bearer, next).register();

    assertThat(after.reach(after).uris("P-Asserted-Identity")).contains(after.sip());
    assertThat(before.isRegisteredInHss()).isFalse();
  }

  @Test
  void aGatewayThatRestartsTakesItsRegistrationsWithIt() {
    User user = EarlyIms.attached(AccessMechanism.GIBA).register();

    EarlyIms.gateway().accountingOn();

    Lab.eventually(() -> assertThat(lab.api().sas(user.impi()).associations()).isEmpty());
  }

  @Test
  void aWrongSecretOrAnUnknownGatewayGetsSilenceAndNoBearer() {
    MadeUpSim sim = lab.newSubscriber();
    InetSocketAddress hss = new InetSocketAddress(Lab.SERVER_V4, 1813);
    Duration brief = Duration.ofMillis(300);
    Map<String, Gateway> gateways =
        Map.of(
            "radius-wrong-secret",
                new Gateway(Addresses.parse("10.45.0.254"), hss, "a-guess", brief),
            "radius-unknown-client", new Gateway(lab.newAddress(), hss, EarlyIms.SECRET, brief));
    InetAddress address = lab.newAddress();

    gateways.forEach(
        (reason, gateway) ->
            Refused.silently(
                reason,
                () ->
                    assertThatThrownBy(() -> gateway.activate(sim.imsi(), sim.msisdn(), address))
                        .isInstanceOf(GatewayException.class)));

    Refused.with(
        User.of(sim, address, config -> config.access(AccessMechanism.GIBA)).phone().register(),
        403,
        "no-bearer");
  }

  @Test
  void itIsTakenOnlyFromTheNamedNetworksAndForSubscribersThatMay() {
    MadeUpSim roaming = lab.newSubscriber();
    Refused.with(
        EarlyIms.on(EarlyIms.bearer(roaming, Addresses.parse("198.51.100.77")), roaming)
            .phone()
            .register(),
        403,
        "outside-giba-networks");

    MadeUpSim forbidden = lab.unknownSubscriber();
    lab.load(
        "imsi,ki,opc,msisdn,giba",
        MadeUpSim.file(List.of(forbidden)).lines().toList().get(1) + ",no");
    Refused.with(
        EarlyIms.on(EarlyIms.bearer(forbidden, lab.newAddress()), forbidden).phone().register(),
        403,
        "early-ims-forbidden");
  }

  @Test
  void theTemporaryIdentityServesOnlyToRegister() {
    User user = EarlyIms.attached(AccessMechanism.GIBA).register();
    user.wire().edit(it -> it.with("P-Preferred-Identity", "<sip:" + user.impi() + ">"));

    assertThat(user.reach(user).uris("P-Asserted-Identity"))
        .containsExactly(user.sip(), user.tel());
    Refused.with(user.phone().message("sip:" + user.impi(), "?"), 404, "unknown-callee");
  }

  @Test
  void aHandsetWithoutAuthorizationRegistersFromItsBearerAndOneWithItNever() {
    Handset early = Handset.of("giba-no-authorization-udp");
    Refused.with(early.procedure().response(), 403, "no-bearer");
    EarlyIms.bearer(early.user().sim(), early.user().phone().address());
    SipMessage again =
        early.user().phone().history().get(0).message().without("Via").with("CSeq", "99 REGISTER");
    assertThat(
            early.user().wire().request(again, early.user().wire().clear(Transport.UDP)).status())
        .isEqualTo(200);

    Refused.with(
        Handset.of("aka-without-sec-agree-udp").procedure().response(), 421, "sec-agree-required");
  }

  @Deployed
  @Test
  void radclientIsTheGatewayAndSippThePhoneAndWiresharkReadsItAll() throws IOException {
    MadeUpSim sim = lab.newSubscriber();
    Sipp sipp = new Sipp(lab.newAddress(), sim);
    User callee = User.registered();
    callee.phone().onCall(IncomingCall::sendAnswer);
    try (Capture core = lab.captureCore()) {
      radclient("Start", sim, sipp.address());
      sipp.run("register-early-ims", "").ok();
      sipp.run("call", callee.tel()).ok();
      radclient("Stop", sim, sipp.address());
      Lab.eventually(() -> assertThat(new User(sim, null).isRegisteredInHss()).isFalse());

      assertThat(
              core.fields(
                  "diameter.cmd.code == 303 && diameter.flags.request == 0",
                  "diameter.3GPP-SIP-Authentication-Scheme",
                  "diameter.Framed-IP-Address.IPv4"))
          .containsExactly("Early-IMS-Security\t" + Addresses.text(sipp.address()));
      assertThat(
              core.fields("diameter.cmd.code == 304 || radius", "diameter.cmd.code", "radius.code"))
          .map(String::strip)
          .containsExactlyInAnyOrder("4", "5", "4", "5", "304", "304");
      assertThat(core.packets("(diameter || radius || sip) && _ws.malformed")).isEmpty();
    }
    assertThat(callee.received(it -> it.isRequest("INVITE")).message().uris("P-Asserted-Identity"))
        .contains(sim.msisdn().telImpu().uri());
  }

  private static void radclient(String status, MadeUpSim sim, InetAddress address)
      throws IOException {
    Path secret = Files.writeString(Lab.newFile(".secret"), EarlyIms.SECRET + "\n");
    String attributes =
        "Acct-Status-Type=%s, Acct-Session-Id=1, NAS-Identifier=radclient, Calling-Station-Id=%s, Framed-IP-Address=%s"
            .formatted(status, sim.msisdn().digits(), Addresses.text(address));
    Child.start(List.of("radclient", "-S", secret.toString(), "10.45.0.1:1813", "acct"), attributes)
        .finish()
        .ok();
  }
}
