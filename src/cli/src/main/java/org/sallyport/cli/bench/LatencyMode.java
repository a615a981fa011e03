package org.sallyport.cli.bench;

import java.io.IOException;
import java.nio.file.Files;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.phone.load.Activity;
import org.sallyport.phone.load.Crowd;
import org.sallyport.phone.load.Group;
import org.sallyport.phone.load.Population;

/** The latency of registrations against their rate, with a plot. */
final class LatencyMode implements Mode {
  @Override
  public Ramp run(Bench bench) throws IOException, InterruptedException, IpsecException {
    BenchOptions options = bench.options();
    BenchOptions.requireWritable(options.plot);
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
                      core,
                      phones,
                      Activity.REGISTER,
                      options.rate(50),
                      options.seconds(15),
                      options.upTo));
      Files.writeString(options.plot, Plot.svg(ramp.steps().stream().map(Phase::load).toList()));
      Bench.say("The plot is in " + options.plot + ".");
      return ramp;
    }
  }
}
