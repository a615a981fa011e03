package org.sallyport.cli.bench;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.phone.load.Activity;
import org.sallyport.phone.load.Crowd;
import org.sallyport.phone.load.Group;
import org.sallyport.phone.load.Population;
import org.sallyport.phone.load.Report;

/** Five times the peak rate of registrations, while registered phones call and send MESSAGEs. */
final class OverloadMode implements Mode {
  private static final int TIMES = 5;
  private static final int TALKERS = 20;
  private static final int CALLS_PER_SECOND = 5;
  private static final int MESSAGES_PER_SECOND = 10;
  private static final int TAIL_SECONDS = 6;

  /**
   * @param peakPerSecond the best short step
   * @param lowestOfPeak the worst round of ofPeak
   * @param ofPeak the storms' completed registrations a second, over the peak
   * @param ofSustained the same over what was completed while the peak was held just before
   * @param refusals the server's own counts since its start, by reason
   */
  record Result(
      double peakPerSecond,
      double lowestOfPeak,
      Spread ofPeak,
      Spread ofSustained,
      List<Round> rounds,
      Heap liveHeapBytes,
      Map<String, Long> refusals) {}

  /**
   * The peak rate, and then a storm for as long. They alternate, since a machine's speed drifts.
   */
  record Round(Phase atPeak, Phase storm, Report calls, Report messages) {
    double completedPerSecond() {
      return storm.load().completedPerSecond();
    }
  }

  record Heap(long before, long underLoad, long after) {}

  @Override
  public Result run(Bench bench) throws IOException, InterruptedException, IpsecException {
    BenchOptions options = bench.options();
    options.requireDatagrams();
    int size = options.phones(180_000);
    Population population = bench.population(TALKERS + size);
    try (ServerUnderTest core = bench.start(population);
        Crowd crowd = bench.crowd(population, core)) {
      Group talkers = crowd.group(0, TALKERS);
      Group phones = crowd.group(TALKERS, size);
      Loads.fill(talkers, options.upTo);
      Loads.warmUp(talkers, Activity.CALL, options.warmUp / 30, options.upTo);
      Loads.warmUp(phones, Activity.REGISTER, options.warmUp, options.upTo);
      double peak =
          options.hasRate()
              ? options.rate(0)
              : Ramp.toPeak(core, phones, options.upTo).peakPerSecond();
      return measure(bench, core, phones, talkers, peak);
    }
  }

  private static Round round(
      ServerUnderTest core, Group phones, Group talkers, double peak, int seconds) {
    Bench.say("Holding the peak.");
    Phase atPeak = Phase.of(core, phones, Activity.REGISTER, peak, (int) Math.ceil(peak * seconds));
    double rate = TIMES * peak;
    Bench.say("Offering " + Math.round(rate) + " a second, five times the peak.");
    CompletableFuture<Report> calls =
        talkers.offer(Activity.CALL, CALLS_PER_SECOND, CALLS_PER_SECOND * seconds);
    CompletableFuture<Report> messages =
        talkers.offer(Activity.MESSAGE, MESSAGES_PER_SECOND, MESSAGES_PER_SECOND * seconds);
    Phase storm = Phase.of(core, phones, Activity.REGISTER, rate, (int) (rate * seconds));
    return new Round(atPeak, storm, calls.join(), messages.join());
  }

  private static Result measure(
      Bench bench, ServerUnderTest core, Group phones, Group talkers, double peak)
      throws IOException, InterruptedException {
    int seconds = bench.options().seconds(15);
    double rate = TIMES * peak;
    long before = core.liveHeapBytes();
    // Compiling the generator's code would take a quarter of the machine in the first storm.
    Bench.say("The first round is a warm-up.");
    round(core, phones, talkers, peak, Math.min(seconds, TAIL_SECONDS));
    List<Round> rounds =
        bench.profiled(
            core,
            () ->
                Stream.generate(() -> round(core, phones, talkers, peak, seconds))
                    .limit(bench.options().rounds)
                    .toList());

    // Measuring the heap stops the server, so it is done in a storm that is not otherwise measured.
    CompletableFuture<Report> tail =
        phones.offer(Activity.REGISTER, rate, (int) (rate * TAIL_SECONDS));
    TimeUnit.SECONDS.sleep(TAIL_SECONDS - 2);
    long underLoad = core.liveHeapBytes();
    tail.join();
    Spread ofPeak = Spread.of(rounds, round -> round.completedPerSecond() / peak);
    return new Result(
        peak,
        ofPeak.min(),
        ofPeak,
        Spread.of(
            rounds,
            round -> round.completedPerSecond() / round.atPeak().load().completedPerSecond()),
        rounds,
        new Heap(before, underLoad, core.liveHeapBytes()),
        core.status().refusals());
  }
}
