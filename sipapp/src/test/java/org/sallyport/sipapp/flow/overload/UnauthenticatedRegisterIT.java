package org.sallyport.sipapp.flow.overload;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.sallyport.api.SaListing;
import org.sallyport.phone.RegisterPlan;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** What REGISTERs that prove nothing can cost the core, and other phones. */
@LabTest
class UnauthenticatedRegisterIT {
  private final Lab lab = Lab.get();

  @AfterEach
  void restoreSettings() {
    lab.undoChanges();
  }

  @Test
  void oneAddressGetsSoManyChallengesAndItsVictimNoticesNothing() {
    User victim = User.registered();
    int set = victim.current().number();
    lab.change("attempts-per-address=5");
    User stranger = impostor(victim);

    for (int i = 0; i < 5; i++) {
      assertThat(attempt(stranger).status()).isEqualTo(401);
    }
    String sqn = lastSqn(victim);
    SipMessage refusal = attempt(stranger);

    assertThat(Refused.with(refusal, 503, "too-many-attempts")).contains("attempts-per-address");
    assertThat(refusal.header("Retry-After")).isPresent();
    assertThat(lastSqn(victim)).as("the refusal took no vector").isEqualTo(sqn);
    victim.awaitSets("current", "temporary");
    User.registered().reach(victim);
    victim.register();
    assertThat(victim.current().number()).isEqualTo(set);
  }

  @Test
  void manyAddressesGetSoManyChallengesForOneUserWhoseOwnAddressStillServes() {
    User victim = User.registered();
    lab.change("attempts-per-user=5");

    for (int i = 0; i < 5; i++) {
      assertThat(attempt(impostor(victim)).status()).isEqualTo(401);
    }

    assertThat(Refused.with(attempt(impostor(victim)), 503, "too-many-attempts"))
        .contains("attempts-per-user");
    victim.phone().register(new RegisterPlan().unprotected()).orThrow();
    User.registered().reach(victim);
  }

  @Test
  void registrationsThatSucceedUseNothingUp() {
    lab.change("attempts-per-address=2", "attempts-per-user=2");
    User user = User.fresh();

    for (int i = 0; i < 5; i++) {
      user.register().phone().deregister().orThrow();
    }

    user.awaitSets();
  }

  @Test
  void abandonedChallengesGiveWayToNewOnes() {
    User registered = User.registered();
    lab.change("max-challenges=5");
    List<User> restless = User.many(20);

    restless.forEach(user -> assertThat(attempt(user).status()).isEqualTo(401));

    restless.get(0).awaitSets();
    restless.get(0).assertVerdict("too-many-challenges");
    restless.get(19).awaitSets("temporary");
    SaListing table = lab.api().sas();
    assertThat(table.sets()).filteredOn(row -> row.state().equals("temporary")).hasSize(5);
    assertThat(table.strays()).isEmpty();
    User.registered().reach(registered);
  }

  private User impostor(User victim) {
    return User.of(victim.sim(), lab.newAddress(), config -> config);
  }

  private static SipMessage attempt(User user) {
    return user.phone().beginRegistration().response();
  }

  /** The subscriber's row in the export, which has the SQN. */
  private String lastSqn(User user) {
    return new String(lab.api().exportSubscribers(false), StandardCharsets.UTF_8)
        .lines()
        .filter(row -> row.contains(user.sim().imsi().digits()))
        .findFirst()
        .orElseThrow();
  }
}
