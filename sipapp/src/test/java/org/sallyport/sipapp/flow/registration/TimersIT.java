package org.sallyport.sipapp.flow.registration;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.sallyport.core.secagree.Transform;
import org.sallyport.phone.RegisterPlan;
import org.sallyport.sipapp.lab.Deployed;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.ServerLog;
import org.sallyport.sipapp.lab.User;

/** What ends by time. The core's tests move a fake clock; these show that the server's runs. */
@LabTest("min-expires=1 reg-await-auth=3 sa-grace=2")
class TimersIT {
  private final Lab lab = Lab.get();

  @Test
  void aRegistrationThatIsNotRefreshedEndsEverywhere() {
    User user = User.registered(config -> config.expiry(Duration.ofSeconds(4)));
    assertThat(user.isRegisteredInHss()).isTrue();
    lab.skip(Duration.ofSeconds(6));
    user.awaitSets();
    Lab.eventually(() -> assertThat(user.isRegisteredInHss()).isFalse());
  }

  @Deployed
  @Test
  void silenceAfterTheChallengeIsToldFromEspThatFails() {
    ServerLog log = lab.log();
    User silent = User.fresh();
    silent.phone().beginRegistration().response();

    // A phone that takes another integrity algorithm than we did.
    User mistaken = User.fresh(config -> config.transforms(Transform.SHA1_NULL));
    mistaken.phone().beginRegistration().prepareAnswer();
    mistaken.sendEspUnder(Transform.SHA2_NULL);

    log.awaitLine("no-esp-arrived", silent.impi());
    log.awaitLine("esp-integrity-failed", mistaken.impi());
    silent.awaitSets();
    mistaken.awaitSets();
  }

  @Test
  void anUnansweredChallengeLeavesARegistrationAlone() {
    User user = User.registered();
    user.beginReauthentication().abandon();
    lab.skip(Duration.ofSeconds(3));

    user.awaitSets("current");
    assertThat(user.isRegisteredInHss()).isTrue();
    user.reach(user);
  }

  @Test
  void theNewSetIsTakenIntoUseWhenTheOldRunsOut() {
    User caller = User.registered();
    User user = User.registered(config -> config.expiry(Duration.ofSeconds(4)));
    lab.api().reauthenticate(user.impi());
    user.phone().register(new RegisterPlan().expiry(Duration.ofHours(1))).orThrow();
    assertThat(user.current().number()).isEqualTo(2);
    lab.skip(Duration.ofSeconds(6));
    user.awaitSets("current");

    caller.reach(user);
    assertThat(user.setOf(message -> message.isRequest("MESSAGE"))).isEqualTo(2);
  }
}
