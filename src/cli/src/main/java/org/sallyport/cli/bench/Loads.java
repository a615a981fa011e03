package org.sallyport.cli.bench;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.function.LongUnaryOperator;
import org.sallyport.cli.Failure;
import org.sallyport.core.text.Words;
import org.sallyport.phone.load.Activity;
import org.sallyport.phone.load.Group;
import org.sallyport.phone.load.Report;

/** Loads that prepare a measurement. Their rate follows what the core can take. */
final class Loads {
  private static final int LEAST_RATE = 20;
  private static final int STEP_SECONDS = 2;
  private static final int STALLED_STEPS = 3;
  private static final Duration WARM_UP_TIME_EACH = Duration.ofMillis(8);
  private static final Duration LEAST_WARM_UP_TIME = Duration.ofMinutes(2);

  private Loads() {}

  /** Gets the JVMs' code compiled. A slow machine gets fewer attempts. */
  static void warmUp(Group phones, Activity activity, int count, double most) {
    if (count > 0) {
      Bench.say("Warming up with " + count + " attempts: " + Words.of(activity) + ".");
      Instant limit =
          Instant.now()
              .plus(
                  Collections.max(
                      List.of(WARM_UP_TIME_EACH.multipliedBy(count), LEAST_WARM_UP_TIME)));
      LongUnaryOperator left = offered -> Instant.now().isAfter(limit) ? 0 : count - offered;
      long offered = drive(phones, activity, left, most);
      if (offered < count) {
        Bench.say("The warm-up ran out of time after " + offered + " attempts.");
      }
    }
  }

  /** Registers all that are not registered. */
  static void fill(Group phones, double most) {
    Bench.say("Filling up to " + phones.size() + " registered phones.");
    drive(phones, Activity.JOIN, offered -> phones.size() - phones.registered(), most);
  }

  /** Places calls that stay, until so many have been answered. */
  static void placeCalls(Group phones, int count, double most) {
    if (count > 0) {
      Bench.say("Placing " + count + " calls that stay.");
      long goal = phones.completed() + count;
      drive(phones, Activity.CALL_AND_STAY, offered -> goal - phones.completed(), most);
    }
  }

  /** De-registers all. Those that gave up register first, since the core may hold them. */
  static void empty(Group phones, double most) {
    fill(phones, most);
    Bench.say("De-registering them.");
    drive(phones, Activity.DEREGISTER, offered -> phones.registered(), most);
  }

  static String whyNot(Report report) {
    return "Refused with: %s; time-outs: %d; other failures: %s. Use --keep to see the logs."
        .formatted(report.refusals().keySet(), report.timeouts(), report.failures());
  }

  /**
   * @param left how many are still to be offered, after so many have been
   */
  private static long drive(Group phones, Activity activity, LongUnaryOperator left, double most) {
    double rate = Math.min(most, LEAST_RATE);
    long offered = 0;
    int stalled = 0;
    for (long due = left.applyAsLong(0); due > 0; due = left.applyAsLong(offered)) {
      Report step =
          phones.run(activity, rate, (int) Math.min(due, (long) Math.ceil(rate * STEP_SECONDS)));
      offered += step.offered();
      stalled = step.completed() == 0 ? stalled + 1 : 0;
      if (stalled == STALLED_STEPS) {
        throw new Failure("The core completes nothing more. " + whyNot(step));
      }
      boolean easy = step.failed() == 0 && step.latency().p90Ms() < 400;
      rate = Math.min(most, Math.max(LEAST_RATE, rate * (easy ? 1.4 : 0.7)));
    }
    return offered;
  }
}
