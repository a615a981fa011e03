package org.sallyport.sipapp.flow.early;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.sipapp.lab.EarlyIms;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.User;

/** TR 33.978 6.2.6 where the network has both. */
@LabTest(EarlyIms.WITH_ALL)
class MixedNetworkIT {
  @Test
  void case2EarlyPhone() {
    assertThat(EarlyIms.registering(EarlyIms.attached(AccessMechanism.GIBA))).isEqualTo("200 giba");
  }

  @Test
  void case4PhoneWithBothUsesFullSecurity() {
    assertThat(EarlyIms.registering(EarlyIms.attached(AccessMechanism.IPSEC, AccessMechanism.GIBA)))
        .isEqualTo("401 200 ipsec");
  }

  @Test
  void case5PlainSimIsToldToFallBack() {
    User user = EarlyIms.withPlainSim();

    assertThat(EarlyIms.registering(user)).isEqualTo("401 200 giba");
    assertThat(user.received(it -> it.status() == 401).message().lines("Warning"))
        .startsWith("399 sallyport \"Early security required\"");
    assertThat(user.sets()).isEmpty();
  }

  @Test
  void case8FullPhone() {
    assertThat(EarlyIms.registering(EarlyIms.attached(AccessMechanism.IPSEC)))
        .isEqualTo("401 200 ipsec");
  }
}
