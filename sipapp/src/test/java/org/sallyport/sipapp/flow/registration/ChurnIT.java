package org.sallyport.sipapp.flow.registration;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.sallyport.phone.Outcome;
import org.sallyport.phone.RegisterPlan;
import org.sallyport.sipapp.lab.Deployed;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/**
 * Many phones and many attempts: nothing is left over, and nobody is locked out. It is the real
 * back end and the real store that could fail here.
 */
@LabTest
@Deployed
class ChurnIT {
  private static final int AT_ONCE = 8;

  private final Lab lab = Lab.get();

  @Test
  void afterAThousandInterleavedRegistrationsTableAndBackEndAgree() throws Exception {
    List<User> users = User.many(40);
    List<Callable<Void>> work = new ArrayList<>();
    for (User user : users) {
      work.add(() -> comeAndGo(user, 25));
    }
    runAll(work);

    for (User user : users) {
      user.awaitSets();
    }
    assertThat(lab.api().sas().strays()).isEmpty();
  }

  @Test
  void aHundredAbandonedChallengesHoldOneSetAndLockNobodyOut() throws Exception {
    User restless = User.fresh();
    for (int i = 0; i < 100; i++) {
      assertThat(restless.phone().beginRegistration().response().status()).isEqualTo(401);
    }
    restless.awaitSets("temporary");

    List<User> others = User.many(1000);
    runAll(others.stream().<Callable<User>>map(user -> user::register).toList());

    restless.register().reach(others.get(999));
    assertThat(lab.api().status().registrations()).isGreaterThan(1000);
    runAll(
        others.stream()
            .<Callable<Outcome>>map(user -> () -> user.phone().deregister().orThrow())
            .toList());
    others.get(999).awaitSets();
  }

  private static Void comeAndGo(User user, int rounds) {
    for (int round = 0; round < rounds; round++) {
      if (round % 5 == 0) {
        RegisterPlan cutOff =
            new RegisterPlan()
                .editing(
                    sm1 ->
                        sm1.edit(
                            "Security-Client",
                            offer -> offer.substring(0, offer.indexOf("spi-s=") + 6)));
        Refused.with(user.phone().register(cutOff), 400, "malformed-security-header");
      }
      user.register().phone().deregister().orThrow();
    }
    return null;
  }

  private static <T> void runAll(List<Callable<T>> work) throws Exception {
    ExecutorService threads = Executors.newFixedThreadPool(AT_ONCE);
    try {
      for (Future<T> result : threads.invokeAll(work)) {
        result.get();
      }
    } finally {
      threads.shutdownNow();
    }
  }
}
