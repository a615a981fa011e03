package org.sallyport.cli.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.sallyport.cli.Failure;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.phone.load.Activity;
import org.sallyport.phone.load.Crowd;
import org.sallyport.phone.load.Group;
import org.sallyport.phone.load.Population;
import org.sallyport.phone.load.Report;

/** A storm that begins when a restarted server is ready: how soon is that server fast? */
final class ColdMode implements Mode {
  /** The seconds after "ready" between which completions are counted. */
  private static final int FROM = 8;

  private static final int UNTIL = 12;

  /**
   * @param ofWarmPeak coldPerSecond over warmPeakPerSecond
   * @param coldPerSecond completed from 8 to 12 s after "ready"
   * @param warmPeakPerSecond of the same process, after a warm-up
   * @param completedEachSecond from "ready" on
   */
  record Result(
      double ofWarmPeak,
      double coldPerSecond,
      double warmPeakPerSecond,
      double secondsToReady,
      List<Long> completedEachSecond,
      Report cold,
      Ramp warm) {}

  @Override
  public Result run(Bench bench) throws IOException, InterruptedException, IpsecException {
    BenchOptions options = bench.options();
    options.requireDatagrams();
    int seconds = options.seconds(20);
    if (seconds < UNTIL) {
      throw new Failure("This mode needs --seconds " + UNTIL + " or more.");
    }
    Population population = bench.population(options.phones(150_000));
    try (ServerUnderTest core = bench.start(population);
        Crowd crowd = bench.crowd(population, core)) {
      Group phones = crowd.all();
      // The first process imports the subscribers and warms the generator, so the second is cold.
      Loads.warmUp(phones, Activity.REGISTER, options.warmUp, options.upTo);
      double rate =
          options.hasRate()
              ? options.rate(0)
              : Ramp.toPeak(core, phones, options.upTo).peakPerSecond();
      double secondsToReady = core.killAndStartAgain();
      long before = phones.completed();
      CompletableFuture<Report> cold =
          phones.offer(Activity.REGISTER, rate, (int) (rate * seconds));
      List<Long> each = completedEachSecond(phones, before, seconds);
      Report load = cold.join();
      double coldRate =
          each.subList(FROM, UNTIL).stream().mapToLong(n -> n).average().orElseThrow();
      Loads.warmUp(phones, Activity.REGISTER, options.warmUp, options.upTo);
      Ramp warm = Ramp.toPeak(core, phones, options.upTo);
      double peak = warm.peakPerSecond();
      return new Result(coldRate / peak, coldRate, peak, secondsToReady, each, load, warm);
    }
  }

  private static List<Long> completedEachSecond(Group phones, long before, int seconds)
      throws InterruptedException {
    long start = System.nanoTime();
    List<Long> each = new ArrayList<>();
    long counted = before;
    for (int second = 1; second <= seconds; second++) {
      TimeUnit.NANOSECONDS.sleep(start + TimeUnit.SECONDS.toNanos(second) - System.nanoTime());
      long completed = phones.completed();
      each.add(completed - counted);
      counted = completed;
    }
    return each;
  }
}
