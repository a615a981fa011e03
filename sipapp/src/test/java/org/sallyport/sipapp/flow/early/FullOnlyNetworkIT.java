package org.sallyport.sipapp.flow.early;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.sipapp.lab.EarlyIms;
import org.sallyport.sipapp.lab.LabTest;

/**
 * TR 33.978 6.2.6 where the network has only full security, as by default. Accounting changes
 * nothing.
 */
@LabTest("radius-timestamps=true" + EarlyIms.SETTINGS)
class FullOnlyNetworkIT {
  @Test
  void case6EarlyPhoneIsRefused() {
    assertThat(EarlyIms.registering(EarlyIms.attached(AccessMechanism.GIBA))).isEqualTo("421 none");
  }

  @Test
  void case9PhoneWithBoth() {
    assertThat(EarlyIms.registering(EarlyIms.attached(AccessMechanism.IPSEC, AccessMechanism.GIBA)))
        .isEqualTo("401 200 ipsec");
  }

  @Test
  void case10PlainSimGivesUp() {
    assertThat(EarlyIms.registering(EarlyIms.withPlainSim())).isEqualTo("403 none");
  }

  @Test
  void case11FullPhone() {
    assertThat(EarlyIms.registering(EarlyIms.attached(AccessMechanism.IPSEC)))
        .isEqualTo("401 200 ipsec");
  }
}
