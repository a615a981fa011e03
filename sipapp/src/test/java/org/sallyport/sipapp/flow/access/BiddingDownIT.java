package org.sallyport.sipapp.flow.access;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.sallyport.api.Why;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.net.Transport;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.phone.RegisterPlan;
import org.sallyport.phone.Registering;
import org.sallyport.phone.gateway.Bearer;
import org.sallyport.phone.io.Flow;
import org.sallyport.phone.tls.TlsOptions;
import org.sallyport.sipapp.lab.EarlyIms;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.Tls;
import org.sallyport.sipapp.lab.User;

/**
 * Each pair of IPsec, TLS and Early IMS: the weaker neither replaces the stronger nor is talked
 * into.
 */
@LabTest(EarlyIms.WITH_ALL)
class BiddingDownIT {
  private final Lab lab = Lab.get();
  private final MadeUpSim sim = Tls.subscriber();
  private final Bearer bearer = EarlyIms.bearer(sim, lab.newAddress());

  @ParameterizedTest
  @CsvSource({"IPSEC, TLS", "IPSEC, GIBA", "TLS, GIBA"})
  void theStrongerReplacesTheWeakerAndNeverTheReverse(
      AccessMechanism stronger, AccessMechanism weaker) {
    User weak = phone(weaker).register();
    User strong = phone(stronger).register();
    assertThat(lab.api().sas(weak.impi()).associations())
        .noneMatch(row -> row.mechanism().equals(weaker.token()));

    Refused.with(phone(weaker).phone().register(), 403, "weaker-mechanism");
    Refused.with(phone(weaker).phone().deregister(), 403, "weaker-mechanism");
    bearer.deactivate();

    User.registered().reach(strong);
    assertThat(strong.isRegisteredInHss()).isTrue();
  }

  /** TR 33.978 6.1.2 does not preclude it. */
  @Test
  void anotherDeviceOfTheUserRegistersAFlowBesideEarlyIms() {
    User early = phone(AccessMechanism.GIBA).register();
    User other = User.of(sim, lab.newAddress(), config -> config.flow(1));
    other
        .phone()
        .register(
            new RegisterPlan()
                .editing(
                    register ->
                        register.edit(
                            "Contact",
                            contact -> contact.replaceFirst("urn:uuid:[^>]*", "urn:uuid:2"))))
        .orThrow();

    assertThat(lab.api().why(early.impi()).contacts())
        .extracting(Why.Contact::mechanism)
        .containsExactlyInAnyOrder("giba", "ipsec");
  }

  @Test
  void clearTextFromTheBearerOfAnIpsecPhoneGetsNoService() {
    User user = phone(AccessMechanism.IPSEC).register();
    Flow clear = user.wire().clear(Transport.UDP);

    Refused.silently(
        "unprotected-message",
        () -> user.wire().send(user.wire().newRequest("MESSAGE", user.tel(), clear), clear));
  }

  @Test
  void aPhoneThatOffersIpsecAndTlsGetsIpsec() {
    User user = phone(AccessMechanism.IPSEC, AccessMechanism.TLS);

    assertThat(EarlyIms.registering(user)).isEqualTo("401 200 ipsec");
    assertThat(user.received(it -> it.status() == 401).message().values("Security-Server"))
        .endsWith("tls;q=0.1");
  }

  @Test
  void ipsecStrippedFromTheOfferComesToLightInsideTls() {
    User user = phone(AccessMechanism.TLS);
    Registering procedure = user.phone().beginRegistration();
    String whole =
        "ipsec-3gpp;alg=hmac-sha-1-96;spi-c=1000;spi-s=1001;port-c=7001;port-s=7002, tls";

    Refused.with(
        procedure.answer(answer -> answer.with("Security-Client", whole)),
        494,
        "security-client-mismatch");

    assertThat(user.isRegisteredInHss()).isFalse();
  }

  @Test
  void ipsecStrippedFromSecurityServerComesToLightInsideTls() {
    Registering procedure = phone(AccessMechanism.TLS).phone().beginRegistration();

    Refused.with(
        procedure.answer(answer -> answer.with("Security-Verify", "tls;q=0.1")),
        494,
        "security-verify-mismatch");
  }

  @ParameterizedTest
  @EnumSource(names = {"IPSEC", "TLS"})
  void aRegisterThatHasLostItsOfferIsNotTakenForEarlyIms(AccessMechanism mechanism) {
    RegisterPlan stripped =
        new RegisterPlan()
            .editing(
                it ->
                    it.without("Security-Client")
                        .without("Require")
                        .without("Proxy-Require")
                        .without("Supported"));

    Refused.with(phone(mechanism).phone().register(stripped), 421, "sec-agree-required");
  }

  @Test
  void aTlsRegisterWithoutAuthorizationIsChallengedEvenFromTheBearer() {
    for (TlsOptions options : List.of(Tls.options(), Tls.options().beforehand())) {
      User user =
          Tls.phone(
              sim,
              bearer.address(),
              config -> config.tls(options, Tls.PASSWORD).firstAuthorization(false));

      assertThat(EarlyIms.registering(user)).isEqualTo("401 200 tls");
    }
  }

  private User phone(AccessMechanism... mechanisms) {
    return Tls.phone(sim, bearer.address(), config -> config.mechanisms(mechanisms));
  }
}
