package org.sallyport.sipapp.flow.access;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.sallyport.core.secagree.Transform;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.OpenCore;
import org.sallyport.sipapp.lab.User;

/** Every pair of TS 33.203 Annex H. GuestKernelIT checks each against Linux. */
@LabTest(OpenCore.SETTINGS)
class AlgorithmsIT {
  @ParameterizedTest
  @EnumSource
  void aPhoneWithOnlyThisPairCalls(Transform pair) {
    User user = User.registered(config -> config.transforms(pair));

    assertThat(user.sets().get(0).transform()).isEqualTo(pair.toString());
    user.call(User.registered()).callerHangsUp();
  }

  @Test
  void aLegacyCipherComesAfterTheCurrentOnesButBeforeNone() {
    User old =
        User.registered(
            config ->
                config.transforms(Transform.MD5_AES, Transform.SHA1_3DES, Transform.SHA1_NULL));
    User newer =
        User.registered(config -> config.transforms(Transform.SHA1_3DES, Transform.SHA1_AES));

    assertThat(old.current().set().transform()).isEqualTo(Transform.SHA1_3DES);
    assertThat(newer.current().set().transform()).isEqualTo(Transform.SHA1_AES);
  }
}
