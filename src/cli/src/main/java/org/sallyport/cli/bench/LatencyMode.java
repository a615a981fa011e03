package org.sallyport.cli.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.phone.load.Activity;
import org.sallyport.phone.load.Crowd;
import org.sallyport.phone.load.Group;
import org.sallyport.phone.load.Population;

/** The latency of registrations against their rate, with a plot. */
final class LatencyMode implements Mode {
  private static final double BELOW_PEAK = 0.8;

  /** For the server to work off the steps that it could not keep up with. */
  private static final int IDLE_SECONDS = 10;

  /**
   * @param at80Percent one further step, at 80% of the peak
   */
  record Result(
      double peakPerSecond, double p99MsAt80Percent, Phase at80Percent, List<Phase> steps) {}

  @Override
  public Result run(Bench bench) throws IOException, InterruptedException, IpsecException {
    BenchOptions options = bench.options();
    BenchOptions.requireWritable(options.plot);
    int seconds = options.seconds(15);
    Population population = bench.population(options.phones(100_000));
    try (ServerUnderTest core = bench.start(population);
        Crowd crowd = bench.crowd(population, core)) {
      Group phones = crowd.all();
      Loads.warmUp(phones, Activity.REGISTER, options.warmUp, options.upTo);
      Ramp ramp =
          bench.profiled(
              core,
              () ->
                  Ramp.climb(
                      core, phones, Activity.REGISTER, options.rate(50), seconds, options.upTo));
      Files.writeString(options.plot, Plot.svg(ramp.steps().stream().map(Phase::load).toList()));
      Bench.say("The plot is in " + options.plot + ".");
      bench.idle(IDLE_SECONDS);
      double rate = Math.max(1, BELOW_PEAK * ramp.peakPerSecond());
      Phase below = Phase.of(core, phones, Activity.REGISTER, rate, (int) (rate * seconds));
      return new Result(ramp.peakPerSecond(), below.load().latency().p99Ms(), below, ramp.steps());
    }
  }
}
