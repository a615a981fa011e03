package org.sallyport.cli.bench;

import java.io.IOException;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.phone.load.Activity;
import org.sallyport.phone.load.Crowd;
import org.sallyport.phone.load.Group;
import org.sallyport.phone.load.Population;
import org.sallyport.phone.load.Report;

/** Churn and calls for a long time, then idle: is all that the server took given back? */
final class SoakMode implements Mode {
  private static final int TALKERS = 100;

  /** Longer than reg-await-auth, so that temporary SAs have gone. */
  private static final int IDLE_SECONDS = 270;

  /** Both measurements are of a warm, idle server with no phone registered. */
  record Result(
      ServerUnderTest.ResourceUsage start,
      ServerUnderTest.ResourceUsage end,
      Map<Activity, Report> loads) {}

  @Override
  public Result run(Bench bench) throws IOException, InterruptedException, IpsecException {
    BenchOptions options = bench.options();
    options.requireDatagrams();
    int rate = options.rate(50);
    int size = options.phones(10_000);
    int talkers = Math.min(TALKERS, size);
    Population population = bench.population(talkers + size);
    try (ServerUnderTest core = bench.start(population);
        Crowd crowd = bench.crowd(population, core)) {
      // A first round fills the pools and caches that any use would.
      Loads.warmUp(crowd.group(talkers, size), Activity.REGISTER, options.warmUp, options.upTo);
      Loads.fill(crowd.all(), options.upTo);
      churn(crowd, talkers, rate, Math.max(1, options.seconds(1800) / 30));
      ServerUnderTest.ResourceUsage start = emptied(bench, core, crowd);

      Loads.fill(crowd.all(), options.upTo);
      Map<Activity, Report> loads =
          bench.profiled(core, () -> churn(crowd, talkers, rate, options.seconds(1800)));
      return new Result(start, emptied(bench, core, crowd), loads);
    }
  }

  /** Half of the registrations replace one that the phone has abandoned. */
  private static Map<Activity, Report> churn(Crowd crowd, int talkers, int rate, int seconds) {
    Bench.say("Churn and calls for " + seconds + " s.");
    Map<Activity, Double> rates =
        Map.of(
            Activity.REGISTER, (double) rate,
            Activity.REFRESH, rate / 2.0,
            Activity.DEREGISTER, rate / 2.0,
            Activity.CALL, rate / 5.0,
            Activity.MESSAGE, rate / 5.0);
    Map<Activity, CompletableFuture<Report>> running = new EnumMap<>(Activity.class);
    rates.forEach(
        (activity, perSecond) -> {
          Group phones =
              activity.isTalk()
                  ? crowd.group(0, talkers)
                  : crowd.group(talkers, crowd.all().size() - talkers);
          running.put(
              activity, phones.offer(activity, perSecond, (int) Math.ceil(perSecond * seconds)));
        });
    Map<Activity, Report> reports = new EnumMap<>(Activity.class);
    running.forEach((activity, report) -> reports.put(activity, report.join()));
    return reports;
  }

  private static ServerUnderTest.ResourceUsage emptied(
      Bench bench, ServerUnderTest core, Crowd crowd) throws IOException, InterruptedException {
    Loads.empty(crowd.all(), bench.options().upTo);
    bench.idle(IDLE_SECONDS);
    return core.resourceUsage();
  }
}
