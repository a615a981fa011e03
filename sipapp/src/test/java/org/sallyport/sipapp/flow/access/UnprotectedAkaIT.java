package org.sallyport.sipapp.flow.access;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetSocketAddress;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Transport;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.phone.sip.RegInfo;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.sipapp.lab.Deployed;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.OpenCore;
import org.sallyport.sipapp.lab.Peer;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** Phones without IPsec beside those with it. */
@LabTest(OpenCore.SETTINGS)
class UnprotectedAkaIT {
  private static final UnaryOperator<PhoneConfig> PLAIN =
      config -> config.access(AccessMechanism.AKA_UNPROTECTED);

  private final Lab lab = Lab.get();

  @Deployed
  @ParameterizedTest
  @EnumSource(names = {"UDP", "TCP"})
  void aPhoneWithoutIpsecCallsOneWithItAndIsShownAsUnprotected(Transport transport) {
    User plain = User.registered(config -> PLAIN.apply(config).transport(transport));
    User secure = User.registered();

    plain.call(secure).calleeHangsUp();
    secure.call(plain).calleeHangsUp();

    assertThat(plain.sets()).isEmpty();
    assertThat(lab.sallyport("sas", plain.impi()).ok())
        .contains("UNPROTECTED", "aka-unprotected", Addresses.text(plain.phone().address()));
    plain.subscribe();
    lab.api().deregister(plain.impi());
    assertThat(plain.phone().awaitNotification().identities())
        .allMatch(RegInfo.Identity::terminated);
    Lab.eventually(() -> assertThat(lab.api().sas(plain.impi()).associations()).isEmpty());
  }

  @Test
  void theAnswerToAChallengeWithSasIsNotTakenInClear() {
    User user = User.fresh();
    SipMessage stripped =
        user.phone()
            .beginRegistration()
            .prepareAnswer()
            .without("Via")
            .without("Security-Client")
            .without("Security-Verify")
            .without("Require")
            .without("Proxy-Require");

    try (Peer onPath = new Peer(user.phone().address(), 0)) {
      onPath.send(onPath.stamped(stripped), new InetSocketAddress(Lab.SERVER_V4, 5060));

      assertThat(onPath.next().status()).isEqualTo(401);
    }
    assertThat(user.isRegisteredInHss()).isFalse();
  }

  @Test
  void itCannotReplaceAnIpsecRegistrationButIpsecReplacesIt() {
    User plain = User.registered(PLAIN);
    User secure = User.of(plain.sim(), lab.newAddress(), config -> config).register();
    assertThat(lab.api().sas(plain.impi()).associations()).isEmpty();

    Refused.with(plain.phone().register(), 403, "weaker-mechanism");

    secure.reach(secure);
  }

  @Test
  void anotherPortOfTheSameAddressGetsNoService() {
    User plain = User.registered(PLAIN);
    try (Peer neighbour = new Peer(plain.phone().address(), 0)) {
      Refused.silently(
          "unprotected-message",
          () ->
              neighbour.send(
                  neighbour.request("MESSAGE", plain.tel()),
                  new InetSocketAddress(Lab.SERVER_V4, 5060)));
    }
    plain.reach(plain);
  }
}
