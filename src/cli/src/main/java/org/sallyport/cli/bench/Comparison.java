package org.sallyport.cli.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.sallyport.cli.Failure;
import org.sallyport.hss.StandaloneHss;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.phone.load.Activity;
import org.sallyport.phone.load.Crowd;
import org.sallyport.phone.load.Group;
import org.sallyport.phone.load.LoadAccess;
import org.sallyport.phone.load.Population;
import org.sallyport.phone.load.Report;

/**
 * Our CPU for each registration over Kamailio's, in alternate runs, with one HSS that is counted
 * apart.
 */
final class Comparison implements Mode {
  /** Phones for finding out when Kamailio serves. */
  private static final int PROBES = 200;

  /** Below this share of completed attempts, the ratio would mean little. */
  private static final double ENOUGH = 0.95;

  private static final List<String> DIFFERENCES =
      List.of(
          "Sallyport writes each registration to disk before its 200; Kamailio keeps all in memory.",
          "Sallyport is one JVM with its compiler and collector, and WildFly; Kamailio is three nodes with two SIP workers each.",
          "Sallyport is warmed with --warm-up registrations, which it still holds; Kamailio with a tenth as many.",
          "Sallyport runs all its checks, limits and histories; Kamailio's scripts route REGISTER only, and limit nothing.",
          "Kamailio's P-CSCF leaves CK and IK in the 401, and does not mark integrity-protected.",
          "Kamailio checks each user profile against 3GPP's schema; Sallyport reads it without one.",
          "Sallyport has ipsec among its mechanisms, idle during the compared runs; Kamailio loads its IPsec module and never calls it.",
          "Kamailio's hash tables have their default sizes.");

  /** CPU is in milliseconds for each completed registration. */
  record Run(double cpuMs, double hssCpuMs, double generatorCpuMs, Report load) {}

  record Side(Spread cpuMs, List<Run> runs) {
    Side(List<Run> runs) {
      this(Spread.of(runs, Run::cpuMs), runs);
    }
  }

  /**
   * @param cpuRatio the median, over the rounds, of ours over Kamailio's
   */
  record Result(
      double cpuRatio,
      Spread cpuRatioSpread,
      Side sallyport,
      Side kamailio,
      Side sallyportWithEsp,
      String kamailioVersion,
      List<String> differences) {}

  /** One core with the phones that register there. */
  private record MeasuredCore(LongSupplier cpuMs, Group phones) {}

  /**
   * A run whose CPU is still being counted: a core frees transactions and collects garbage after
   * the last answer.
   */
  private record PendingRun(MeasuredCore who, long cpuAtStart, Phase ofHss) {
    Run close() {
      double cpu = (double) (who.cpuMs().getAsLong() - cpuAtStart) / ofHss.load().completed();
      return new Run(cpu, ofHss.serverCpuMs(), ofHss.generatorCpuMs(), ofHss.load());
    }
  }

  /** Takes runs at one rate. */
  private record Runner(Daemon hss, int rate, int count, int rounds) {
    PendingRun run(String name, MeasuredCore who) {
      Bench.say("Measuring " + name + ".");
      long cpu = who.cpuMs().getAsLong();
      Phase phase = Phase.of(hss::cpuMs, () -> who.phones().run(Activity.REGISTER, rate, count));
      return new PendingRun(who, cpu, phase);
    }

    /** A run that the ratio rests on. */
    PendingRun compared(String name, MeasuredCore who) {
      PendingRun run = run(name, who);
      Report load = run.ofHss().load();
      if (load.completed() < ENOUGH * count) {
        throw new Failure(
            "Too few registrations completed with %s. Lower --rate. %s"
                .formatted(name, Loads.whyNot(load)));
      }
      return run;
    }

    void rest() throws InterruptedException {
      TimeUnit.SECONDS.sleep(count / rate);
    }
  }

  @Override
  public Result run(Bench bench) throws IOException, InterruptedException, IpsecException {
    BenchOptions options = bench.options();
    String version = Kamailio.version();
    int rate = options.rate(150);
    int count = rate * options.seconds(20);
    // Each measured registration is its subscriber's first.
    int ourSize = options.warmUp + options.rounds * count;
    int otherSize = options.warmUp / 10 + PROBES + options.rounds * count;
    Population population = bench.population(ourSize + 2 * otherSize);
    Bench.say(
        "Starting the HSS with " + population.size() + " made-up subscribers, and both cores.");
    try (Daemon hss = HssProcess.start(bench, bench.subscriberFile(population))) {
      hss.awaitOutput(StandaloneHss.READY);
      try (Kamailio kamailio = new Kamailio(bench);
          Crowd theirs = Crowd.open(population, Kamailio.PCSCF, LoadAccess.UNPROTECTED);
          Crowd ours = Crowd.open(population, Bench.PCSCF, LoadAccess.UNPROTECTED);
          Crowd esp = Crowd.open(population, Bench.PCSCF, LoadAccess.UDP)) {
        MeasuredCore them = new MeasuredCore(kamailio::cpuMs, theirs.group(ourSize, otherSize));
        // Before our core starts, because Kamailio's IPsec module begins by flushing the kernel's
        // SAs.
        kamailio.awaitServing(them.phones());
        try (ServerUnderTest core =
            bench.startWith(null, HssProcess.SETTING, "mechanisms=ipsec,aka-unprotected")) {
          MeasuredCore us = new MeasuredCore(core::cpuMs, ours.group(0, ourSize));
          MeasuredCore withEsp =
              new MeasuredCore(core::cpuMs, esp.group(ourSize + otherSize, otherSize));
          Runner runner = new Runner(hss, rate, count, options.rounds);
          // Code that is compiled before it has seen ESP would be compiled again in the first run.
          Loads.warmUp(us.phones(), Activity.REGISTER, options.warmUp / 5, 2 * rate);
          Loads.warmUp(withEsp.phones(), Activity.REGISTER, options.warmUp / 10, 2 * rate);
          Loads.warmUp(
              us.phones(), Activity.REGISTER, options.warmUp - options.warmUp / 5, 2 * rate);
          Loads.warmUp(them.phones(), Activity.REGISTER, options.warmUp / 10, 2 * rate);
          List<List<Run>> rounds = bench.profiled(core, () -> compare(runner, us, them));
          Spread ratio = Spread.of(rounds, round -> round.get(0).cpuMs() / round.get(1).cpuMs());
          return new Result(
              ratio.median(),
              ratio,
              new Side(rounds.stream().map(round -> round.get(0)).toList()),
              new Side(rounds.stream().map(round -> round.get(1)).toList()),
              alone(runner, withEsp),
              version,
              DIFFERENCES);
        }
      }
    }
  }

  /** Each run is counted until the other core's next run ends. */
  private static List<List<Run>> compare(Runner runner, MeasuredCore us, MeasuredCore them)
      throws InterruptedException {
    List<List<Run>> rounds = new ArrayList<>();
    PendingRun ours = runner.compared("Sallyport", us);
    for (int round = 1; round <= runner.rounds(); round++) {
      PendingRun theirs = runner.compared("Kamailio", them);
      Run first = ours.close();
      if (round < runner.rounds()) {
        ours = runner.compared("Sallyport", us);
      } else {
        runner.rest();
      }
      rounds.add(List.of(first, theirs.close()));
    }
    return rounds;
  }

  /** The runs follow each other, so only the last needs a rest for its leftovers. */
  private static Side alone(Runner runner, MeasuredCore who) throws InterruptedException {
    List<Run> runs = new ArrayList<>();
    for (int round = 1; round <= runner.rounds(); round++) {
      PendingRun run = runner.run("Sallyport with ESP", who);
      if (round == runner.rounds()) {
        runner.rest();
      }
      runs.add(run.close());
    }
    return new Side(runs);
  }
}
