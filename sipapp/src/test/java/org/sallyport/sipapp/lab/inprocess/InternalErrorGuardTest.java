package org.sallyport.sipapp.lab.inprocess;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.sallyport.sipapp.lab.Failures;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/**
 * A fault in the server fails the test that it happens in, though the test asserts nothing of it.
 */
@LabTest
class InternalErrorGuardTest {
  @Test
  void aTestFailsOnAnInternalErrorUnlessItTakesIt() {
    assertThat(Failures.of(WithFaults.class))
        .containsOnlyKeys("ignoresIt()")
        .extractingByKey("ignoresIt()")
        .asString()
        .contains("code=\"internal-error\"");
  }

  /** Only the test above runs these. */
  @LabTest
  static class WithFaults {
    private final Lab lab = Lab.get();

    @Test
    void ignoresIt() {
      provoke();
    }

    @Test
    void takesIt() {
      provoke();
      assertThat(lab.takeInternalErrors()).hasSize(1);
    }

    private void provoke() {
      ((InProcessServer) lab.server()).ipsec().throwOnce();
      Refused.silently("internal-error", () -> User.fresh().phone().register());
    }
  }
}
