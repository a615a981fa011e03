package org.sallyport.sipapp.scscf.registrar;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.testing.FakeClock;
import org.sallyport.core.time.Scheduler;

class AssignmentRepairTest {
  private static final Impi USER = new Impi("001010000000001@ims.test");
  private static final Impu NUMBER = Impu.tryParse("sip:15550000001@ims.test").orElseThrow();

  private final FakeClock clock = new FakeClock();
  private final Scheduler scheduler = clock.newScheduler("repair");
  private final List<Impu> registered = new CopyOnWriteArrayList<>();
  private final List<Impu> told = new CopyOnWriteArrayList<>();
  private final AtomicBoolean hssAnswers = new AtomicBoolean(true);
  private final AssignmentRepair repair =
      new AssignmentRepair(
          scheduler,
          user -> registered,
          (user, impu) -> {
            told.add(impu);
            return CompletableFuture.completedFuture(hssAnswers.get());
          });

  @AfterEach
  void stop() {
    scheduler.close();
  }

  @Test
  void aRegistrationThatIsStoredOnlyAfterTheCleanUpIsToldUntilTheHssTakesIt() {
    repair.after(USER);
    pass(Duration.ZERO);
    assertThat(told).isEmpty();

    registered.add(NUMBER);
    hssAnswers.set(false);
    pass(AssignmentRepair.LONGEST_REGISTRATION);
    hssAnswers.set(true);
    pass(AssignmentRepair.LONGEST_REGISTRATION);
    pass(AssignmentRepair.LONGEST_REGISTRATION);

    assertThat(told).containsExactly(NUMBER, NUMBER);
  }

  @Test
  void oneThatIsThereAlreadyIsToldAtOnce() {
    registered.add(NUMBER);
    repair.after(USER);
    pass(Duration.ZERO);

    assertThat(told).containsExactly(NUMBER);
  }

  private void pass(Duration time) {
    clock.advance(time);
    CompletableFuture.runAsync(() -> {}, scheduler).join();
  }
}
