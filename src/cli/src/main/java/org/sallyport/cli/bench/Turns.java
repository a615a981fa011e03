package org.sallyport.cli.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.sallyport.cli.Failure;
import org.sallyport.core.text.Words;
import org.sallyport.phone.load.Activity;
import org.sallyport.phone.load.Group;
import org.sallyport.phone.load.Report;

/** Runs of one activity at one rate, in which cores take turns. The HSS is counted apart. */
record Turns(Daemon hss, Activity activity, int rate, int seconds, int rounds) {
  /** Below this share of completed attempts, the ratio would mean little. */
  private static final double ENOUGH = 0.95;

  /** One core with its phones. */
  record Core(String name, LongSupplier cpuMs, Group phones) {}

  /** CPU is in milliseconds for each completed attempt. */
  record Run(double cpuMs, double hssCpuMs, double generatorCpuMs, Report load) {}

  record Side(Spread cpuMs, List<Run> runs) {
    Side(List<Run> runs) {
      this(Spread.of(runs, Run::cpuMs), runs);
    }
  }

  record Compared(Side ours, Side theirs) {
    /** Of our CPU over theirs, in each round. */
    Spread ratio() {
      return Spread.of(
          IntStream.range(0, ours.runs().size()).boxed().toList(),
          round -> ours.runs().get(round).cpuMs() / theirs.runs().get(round).cpuMs());
    }
  }

  /**
   * A run whose CPU is still being counted: a core frees transactions and collects garbage after
   * the last answer.
   */
  private record PendingRun(Core core, long cpuAtStart, Phase ofHss) {
    Run close() {
      double cpu = (double) (core.cpuMs().getAsLong() - cpuAtStart) / ofHss.load().completed();
      return new Run(cpu, ofHss.serverCpuMs(), ofHss.generatorCpuMs(), ofHss.load());
    }
  }

  /** Each run is counted until the other core's next run ends. */
  Compared compare(Core us, Core them) throws InterruptedException {
    List<Run> ourRuns = new ArrayList<>();
    List<Run> theirRuns = new ArrayList<>();
    PendingRun ours = compared(us);
    for (int round = 1; round <= rounds; round++) {
      PendingRun theirs = compared(them);
      ourRuns.add(ours.close());
      if (round < rounds) {
        ours = compared(us);
      } else {
        TimeUnit.SECONDS.sleep(seconds);
      }
      theirRuns.add(theirs.close());
    }
    return new Compared(new Side(ourRuns), new Side(theirRuns));
  }

  /** The runs follow each other, so only the last needs a rest for its leftovers. */
  Side alone(Core core) throws InterruptedException {
    List<Run> runs = new ArrayList<>();
    for (int round = 1; round <= rounds; round++) {
      PendingRun run = run(core);
      if (round == rounds) {
        TimeUnit.SECONDS.sleep(seconds);
      }
      runs.add(run.close());
    }
    return new Side(runs);
  }

  private PendingRun run(Core core) {
    Bench.say("Measuring " + core.name() + ": " + Words.of(activity) + ".");
    long cpu = core.cpuMs().getAsLong();
    Phase phase = Phase.of(hss::cpuMs, () -> core.phones().run(activity, rate, rate * seconds));
    return new PendingRun(core, cpu, phase);
  }

  /** A run that a ratio rests on. */
  private PendingRun compared(Core core) {
    PendingRun run = run(core);
    Report load = run.ofHss().load();
    if (load.completed() < ENOUGH * load.offered()) {
      throw new Failure(
          "Too few %s completed with %s. Lower --rate. %s"
              .formatted(
                  activity.isTalk() ? "calls" : "registrations", core.name(), Loads.whyNot(load)));
    }
    return run;
  }
}
