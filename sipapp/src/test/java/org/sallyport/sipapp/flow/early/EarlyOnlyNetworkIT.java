package org.sallyport.sipapp.flow.early;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.sipapp.lab.EarlyIms;
import org.sallyport.sipapp.lab.Handset;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** TR 33.978 6.2.6 where the network has only Early IMS. */
@LabTest("mechanisms=giba" + EarlyIms.SETTINGS)
class EarlyOnlyNetworkIT {
  @Test
  void case1EarlyPhone() {
    User user = EarlyIms.attached(AccessMechanism.GIBA);

    assertThat(EarlyIms.registering(user)).isEqualTo("200 giba");
    user.reach(user);
  }

  @Test
  void case3PhoneWithBothFallsBack() {
    assertThat(EarlyIms.registering(EarlyIms.attached(AccessMechanism.IPSEC, AccessMechanism.GIBA)))
        .isEqualTo("420 200 giba");
  }

  @Test
  void case7FullPhoneGivesUp() {
    assertThat(EarlyIms.registering(EarlyIms.attached(AccessMechanism.IPSEC)))
        .isEqualTo("420 none");
  }

  @Test
  void handsetsThatAskForMoreAreNeverGivenEarlyIms() {
    SipMessage refusal = Handset.of("require-without-offer-udp").procedure().response();

    Refused.with(refusal, 420, "sec-agree-unsupported");
    assertThat(refusal.values("Unsupported")).containsExactly("sec-agree");
    Refused.with(
        Handset.of("aka-without-sec-agree-udp").procedure().response(), 403, "only-early-ims");
  }
}
