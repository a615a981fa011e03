package org.sallyport.cli.bench;

import java.util.ArrayList;
import java.util.List;
import org.sallyport.cli.Failure;
import org.sallyport.phone.load.Activity;
import org.sallyport.phone.load.Group;

/** A rate raised in steps, until the core no longer keeps up or the rate passes --up-to. */
record Ramp(double peakPerSecond, List<Phase> steps) {
  private static final double FACTOR = 1.25;
  private static final int SHORT_STEP_SECONDS = 5;

  /** Of registrations, in short steps. It fails if there is no peak to speak of. */
  static Ramp toPeak(ServerUnderTest core, Group phones, int upTo) {
    Bench.say("Looking for the peak.");
    Ramp ramp = climb(core, phones, Activity.REGISTER, 100, SHORT_STEP_SECONDS, upTo);
    if (ramp.peakPerSecond() < 1) {
      throw new Failure("The core completed next to nothing. Use --keep to see its logs.");
    }
    return ramp;
  }

  static Ramp climb(
      ServerUnderTest core, Group phones, Activity activity, double from, int seconds, int upTo) {
    List<Phase> steps = new ArrayList<>();
    // One bad step may be a pause of the machine's, so it takes two in a row.
    int behind = 0;
    double rate = Math.min(from, upTo);
    for (; behind < 2 && rate <= upTo; rate = Math.ceil(rate * FACTOR)) {
      Phase step = Phase.of(core, phones, activity, rate, (int) (rate * seconds));
      steps.add(step);
      behind = step.keptUp() ? 0 : behind + 1;
    }
    return new Ramp(
        steps.stream().mapToDouble(step -> step.load().completedPerSecond()).max().orElseThrow(),
        steps);
  }
}
