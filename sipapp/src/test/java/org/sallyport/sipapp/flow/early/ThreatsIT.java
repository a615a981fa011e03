package org.sallyport.sipapp.flow.early;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Transport;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.phone.RegisterPlan;
import org.sallyport.phone.gateway.Bearer;
import org.sallyport.phone.gateway.Gateway;
import org.sallyport.phone.gateway.Spoofing;
import org.sallyport.phone.io.Flow;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.sipapp.lab.Deployed;
import org.sallyport.sipapp.lab.EarlyIms;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/**
 * The threat scenarios of TR 33.978 clause 5. The attacker is a subscriber, with a bearer of its
 * own.
 */
@LabTest(EarlyIms.WITH_ALL)
class ThreatsIT {
  private final Lab lab = Lab.get();
  private final User victim = EarlyIms.attached(AccessMechanism.GIBA).register();
  private final String victimsAddress = Addresses.text(victim.phone().address());
  private final MadeUpSim attacker = lab.newSubscriber();
  private final Gateway gateway = EarlyIms.gateway();
  private final Bearer bearer =
      gateway.activate(attacker.imsi(), attacker.msisdn(), lab.newAddress());

  @Test
  void impersonationByTheIdentityOfAnInnocentUserFails() {
    User impostor = EarlyIms.on(bearer, victim.sim());

    assertThat(Refused.with(impostor.phone().register(), 403, "bearer-address-mismatch"))
        .doesNotContain(victimsAddress + ",");
    Refused.with(impostor.phone().deregister(), 403, "bearer-address-mismatch");
    assertThat(victim.assertVerdict("bearer-address-mismatch"))
        .contains(Addresses.text(bearer.address()));

    User own = EarlyIms.on(bearer, attacker).register();
    own.wire()
        .edit(
            it ->
                it.with("P-Preferred-Identity", "<" + victim.sip() + ">")
                    .with("P-Asserted-Identity", "<" + victim.sip() + ">"));
    assertThat(own.reach(victim).uris("P-Asserted-Identity")).containsExactly(own.sip(), own.tel());
  }

  @Test
  void ipSpoofingIsDroppedAtTheGatewayAndLogged() {
    User own = EarlyIms.on(bearer, attacker).register();
    Flow spoofed = own.wire().spoofing(victim.phone().address(), Transport.UDP);

    own.wire().send(own.wire().newRequest("MESSAGE", victim.tel(), spoofed), spoofed);

    own.reach(victim);
    assertThat(gateway.securityLog()).extracting(Spoofing::imsi).containsExactly(attacker.imsi());
  }

  @Test
  void theCombinedThreatFails() {
    User impostor = EarlyIms.on(bearer, victim.sim());
    Flow spoofed = impostor.wire().spoofing(victim.phone().address(), Transport.UDP);
    SipMessage leave =
        victim.phone().history().get(0).message().with("Expires", "0").with("CSeq", "9 REGISTER");

    impostor.wire().send(impostor.wire().stamped(leave, spoofed), spoofed);
    Refused.with(
        impostor.wire().request(leave, impostor.wire().clear(Transport.UDP)),
        403,
        "bearer-address-mismatch");

    assertThat(gateway.securityLog()).hasSize(1);
    victim.reach(victim);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "VICTIM;branch=z9hG4bK1",
        "OWN;branch=z9hG4bK1;received=VICTIM",
        "a.invalid;RECEIVED=VICTIM;branch=z9hG4bK1;received=VICTIM"
      })
  void aViaOfThePhonesOwnMakingGainsNothing(String via) {
    User impostor = EarlyIms.on(bearer, victim.sim());
    String forged =
        "SIP/2.0/UDP "
            + via.replace("VICTIM", victimsAddress)
                .replace("OWN", Addresses.text(bearer.address()));

    Refused.with(
        impostor.phone().register(new RegisterPlan().editing(it -> it.with("Via", forged))),
        403,
        "bearer-address-mismatch");
    Refused.with(
        impostor.phone().register(new RegisterPlan().editing(it -> it.plus("Via", forged))),
        502,
        "not-first-hop");
  }

  @Deployed
  @Test
  void theScscfChecksTheAddressOfLaterRequestsItself() {
    for (String to : List.of("", ";tag=inside-a-dialog")) {
      // As from a P-CSCF that has mixed two phones up.
      SipMessage request =
          SipMessage.request("MESSAGE", victim.tel())
              .plus("Via", "SIP/2.0/UDP 127.0.0.1:9;branch=z9hG4bK" + to.length())
              .plus(
                  "Via",
                  "SIP/2.0/UDP "
                      + victimsAddress
                      + ";branch=z9hG4bK1;received="
                      + Addresses.text(bearer.address()))
              .plus("Route", "<sip:orig@127.0.0.1:6060;lr>")
              .plus("From", "<" + victim.sip() + ">;tag=1")
              .plus("To", "<" + victim.tel() + ">" + to)
              .plus("Call-ID", UUID.randomUUID().toString())
              .plus("CSeq", "1 MESSAGE")
              .plus("P-Asserted-Identity", "<" + victim.sip() + ">");

      Refused.silently(
          "bearer-address-mismatch",
          () ->
              lab.startOnServer(
                      List.of("bash", "-c", "cat >/dev/udp/127.0.0.1/6060"), request.toString())
                  .finish()
                  .ok());
    }
  }
}
