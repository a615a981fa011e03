package org.sallyport.cli.bench;

import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.sallyport.cli.bench.Turns.Compared;
import org.sallyport.cli.bench.Turns.Core;
import org.sallyport.cli.bench.Turns.Side;
import org.sallyport.hss.StandaloneHss;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.phone.load.Activity;
import org.sallyport.phone.load.Crowd;
import org.sallyport.phone.load.LoadAccess;
import org.sallyport.phone.load.Population;

/** Our CPU for each registration and each call over Kamailio's, with one HSS for both. */
final class Comparison implements Mode {
  /** Phones for finding out when Kamailio serves. */
  private static final int PROBES = 200;

  private static final List<String> DIFFERENCES =
      List.of(
          "Sallyport writes each registration to disk before its 200; Kamailio keeps all in memory.",
          "Sallyport is one JVM with its compiler and collector, and WildFly; Kamailio is three nodes with one SIP worker each.",
          "Sallyport is warmed with --warm-up registrations, which it still holds, and a third as many calls; Kamailio with a tenth of each.",
          "Sallyport runs all its checks, limits and histories; Kamailio's scripts only route, and limit nothing.",
          "Kamailio's P-CSCF leaves CK and IK in the 401, and does not mark integrity-protected.",
          "Sallyport has ipsec among its mechanisms, idle during the compared runs; Kamailio loads its IPsec module and never calls it.",
          "Sallyport writes each call to disk before its 200, and keeps a record of it; Kamailio does neither.",
          "Sallyport tracks a call at its P-CSCF; Kamailio at its P- and S-CSCF, as its example configurations do.",
          "Sallyport looks for filter criteria that match a call, and signs its route; Kamailio does neither. Neither core asks for bearers.");

  /**
   * @param cpuRatio the median, over the rounds, of ours over Kamailio's for a registration
   * @param callCpuRatio the same for a call
   */
  record Result(
      double cpuRatio,
      Spread cpuRatioSpread,
      double callCpuRatio,
      Spread callCpuRatioSpread,
      Side sallyport,
      Side kamailio,
      Side sallyportWithEsp,
      Side sallyportCalls,
      Side kamailioCalls,
      String kamailioVersion,
      boolean kamailioTuned,
      List<String> differences) {}

  @Override
  public Result run(Bench bench) throws IOException, InterruptedException, IpsecException {
    BenchOptions options = bench.options();
    String version = Kamailio.version(options.untuned);
    int rate = options.rate(150);
    int seconds = options.seconds(20);
    // Each measured registration is its subscriber's first.
    int ourSize = options.warmUp + options.rounds * rate * seconds;
    int otherSize = options.warmUp / 10 + PROBES + options.rounds * rate * seconds;
    Population population = bench.population(ourSize + 2 * otherSize);
    Bench.say(
        "Starting the HSS with " + population.size() + " made-up subscribers, and both cores.");
    try (Daemon hss = HssProcess.start(bench, bench.subscriberFile(population))) {
      hss.awaitOutput(StandaloneHss.READY);
      try (Kamailio kamailio = new Kamailio(bench);
          Crowd theirs = Crowd.open(population, Kamailio.PCSCF, LoadAccess.UNPROTECTED);
          Crowd ours = Crowd.open(population, Bench.PCSCF, LoadAccess.UNPROTECTED);
          Crowd esp = Crowd.open(population, Bench.PCSCF, LoadAccess.UDP)) {
        Core them = new Core("Kamailio", kamailio::cpuMs, theirs.group(ourSize, otherSize));
        // Before our core starts, because Kamailio's IPsec module begins by flushing the kernel's
        // SAs.
        kamailio.awaitServing(them.phones());
        try (ServerUnderTest core =
            bench.startWith(null, HssProcess.SETTING, "mechanisms=ipsec,aka-unprotected")) {
          Core us = new Core("Sallyport", core::cpuMs, ours.group(0, ourSize));
          Core withEsp =
              new Core(
                  "Sallyport with ESP", core::cpuMs, esp.group(ourSize + otherSize, otherSize));
          // Code that is compiled before it has seen ESP would be compiled again in the first run.
          Loads.warmUp(us.phones(), Activity.REGISTER, options.warmUp / 5, 2 * rate);
          Loads.warmUp(withEsp.phones(), Activity.REGISTER, options.warmUp / 10, 2 * rate);
          Loads.warmUp(
              us.phones(), Activity.REGISTER, options.warmUp - options.warmUp / 5, 2 * rate);
          Loads.warmUp(them.phones(), Activity.REGISTER, options.warmUp / 10, 2 * rate);
          Turns turns = new Turns(hss, Activity.REGISTER, rate, seconds, options.rounds);
          Compared registrations = bench.profiled(core, () -> turns.compare(us, them));
          Side protectedRuns = turns.alone(withEsp);
          Compared calls = compareCalls(bench, core, turns, us, them);
          return new Result(
              registrations.ratio().median(),
              registrations.ratio(),
              calls.ratio().median(),
              calls.ratio(),
              registrations.ours(),
              registrations.theirs(),
              protectedRuns,
              calls.ours(),
              calls.theirs(),
              version,
              !options.untuned,
              Stream.concat(DIFFERENCES.stream(), Stream.of(kamailio.tuning())).toList());
        }
      }
    }
  }

  /** At two thirds of the registrations' rate, and for half as long. */
  private static Compared compareCalls(
      Bench bench, ServerUnderTest core, Turns registrations, Core us, Core them)
      throws IOException, InterruptedException {
    int rate = Math.max(1, 2 * registrations.rate() / 3);
    int seconds = Math.max(1, registrations.seconds() / 2);
    Turns turns =
        new Turns(registrations.hss(), Activity.CALL, rate, seconds, registrations.rounds());
    Loads.warmUp(us.phones(), Activity.CALL, bench.options().warmUp / 3, 2 * rate);
    Loads.warmUp(them.phones(), Activity.CALL, bench.options().warmUp / 30, 2 * rate);
    return bench.profiled(core, "calls-", () -> turns.compare(us, them));
  }
}
