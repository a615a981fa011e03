package org.sallyport.sipapp.flow.access;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sallyport.core.secagree.Transform;
import org.sallyport.phone.RegisterPlan;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** The strictest settings. */
@LabTest("confidentiality=required reauthenticate=always")
class AlwaysEncryptIT {
  @Test
  void aPhoneThatCanEncryptDoes() {
    User user =
        User.registered(config -> config.transforms(Transform.SHA2_NULL, Transform.SHA1_AES));

    assertThat(user.current().set().transform()).isEqualTo(Transform.SHA1_AES);
  }

  /** TS 33.226 4.2.2.3.4, which applies under this policy only. */
  @ParameterizedTest
  @ValueSource(strings = {"", ";ealg=null"})
  void TC_BIDDING_DOWN_ON_SECURITY_ASSOCIATION_SET_UP_CONFIDENTIALITY(String ealg) {
    User user = User.fresh(config -> config.transforms(Transform.SHA1_NULL));
    RegisterPlan plan =
        new RegisterPlan()
            .editing(sm1 -> sm1.edit("Security-Client", it -> it.replace(";ealg=null", ealg)));

    assertThat(Refused.with(user.phone().register(plan), 494, "no-common-algorithm"))
        .contains("confidentiality");
  }

  @Test
  void everyRefreshIsChallengedAndACallSurvivesThemAll() {
    User alice = User.registered();
    User bob = User.registered();
    User.Conversation call = alice.call(bob);

    for (int set = 2; set <= 7; set++) {
      assertThat(alice.register().current().number()).isEqualTo(set);
      assertThat(alice.sets()).hasSizeLessThanOrEqualTo(3);
      assertThat(call.incoming().update().status()).isEqualTo(200);
    }

    call.callerHangsUp();
    alice.awaitSets("current");
  }
}
