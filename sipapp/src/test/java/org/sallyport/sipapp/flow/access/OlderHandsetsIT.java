package org.sallyport.sipapp.flow.access;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.sallyport.core.net.Transport;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.sipapp.lab.Handset;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.OpenCore;
import org.sallyport.sipapp.lab.Refused;

/** The handsets that need a setting. */
@LabTest(OpenCore.SETTINGS)
class OlderHandsetsIT {
  @Test
  void samsungWithOnlyMd5SwitchesToTcp() {
    Handset handset = Handset.of("samsung-md5-only-udp", plan -> plan.answerOver(Transport.TCP));

    assertThat(handset.challenged().sets().get(0).transform()).isEqualTo("hmac-md5-96/null");
    handset.procedure().complete().orThrow();
    handset.assertIsReached();
  }

  @Test
  void akaWithoutSecAgreeIsChallengedWithoutKeysOrSas() {
    Handset handset = Handset.of("aka-without-sec-agree-udp");
    SipMessage challenge = handset.procedure().response();

    assertThat(challenge.header("WWW-Authenticate").orElseThrow())
        .contains("AKAv1-MD5")
        .doesNotContainPattern("(?<![\\w+/])[ci]k=\"");
    assertThat(challenge.header("Security-Server")).isEmpty();
    assertThat(handset.user().sets()).isEmpty();
  }

  @Test
  void requiringSecAgreeWithoutAnOfferIsNeverTakenAsUnprotected() {
    Refused.with(
        Handset.of("require-without-offer-udp").procedure().response(), 494, "no-security-client");
  }
}
