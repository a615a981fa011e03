package org.sallyport.sipapp.flow.access;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.sipapp.lab.Handset;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.Refused;

/** First REGISTERs as real phones lay them out, each taken on to a registration where it can be. */
@LabTest
class HandsetsIT {
  @ParameterizedTest
  @CsvSource({
    "iphone-sorted-params-tcp, hmac-sha-1-96/aes-cbc",
    "iphone-oversize-udp, hmac-sha-1-96/aes-cbc",
    "qualcomm-spaces-high-spi-tcp, hmac-sha-1-96/aes-cbc",
    "qualcomm-compact-ipv6-udp, hmac-sha-1-96/aes-cbc",
    "softclient-high-source-port-udp, hmac-sha-1-96/null",
    "split-folded-mixed-case-tcp, hmac-sha-1-96/aes-cbc"
  })
  void registersAndIsReached(String file, String transform) {
    Handset handset = Handset.of(file);

    assertThat(handset.challenged().sets().get(0).transform()).isEqualTo(transform);
    handset.procedure().complete().orThrow();
    handset.assertIsReached();
  }

  @ParameterizedTest
  @CsvSource({
    "samsung-md5-only-udp, 494, no-common-algorithm, legacy-algorithms",
    "aka-without-sec-agree-udp, 421, sec-agree-required, aka-unprotected",
    "require-without-offer-udp, 494, no-security-client, Security-Client",
    "giba-no-authorization-udp, 421, sec-agree-required, IPsec"
  })
  void isRefusedWithItsCause(String file, int status, String code, String hint) {
    Handset handset = Handset.of(file);
    SipMessage refusal = handset.procedure().response();

    assertThat(Refused.with(refusal, status, code)).contains(hint);
    assertThat(refusal.header("Security-Server")).isPresent();
    assertThat(handset.user().sets()).isEmpty();
  }
}
