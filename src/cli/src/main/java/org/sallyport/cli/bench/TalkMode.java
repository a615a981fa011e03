package org.sallyport.cli.bench;

import java.io.IOException;
import java.util.function.Function;
import org.sallyport.core.text.Words;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.phone.load.Activity;
import org.sallyport.phone.load.Crowd;
import org.sallyport.phone.load.Group;
import org.sallyport.phone.load.Population;

/** The most calls, and the most MESSAGEs, that registered phones complete in a second. */
final class TalkMode implements Mode {
  record Result(double callsPerSecond, double messagesPerSecond, Ramp calls, Ramp messages) {}

  @Override
  public Result run(Bench bench) throws IOException, InterruptedException, IpsecException {
    BenchOptions options = bench.options();
    options.requireDatagrams();
    Population population = bench.population(options.phones(2000));
    try (ServerUnderTest core = bench.start(population);
        Crowd crowd = bench.crowd(population, core)) {
      Group phones = crowd.all();
      Loads.fill(phones, options.upTo);
      Loads.warmUp(phones, Activity.MESSAGE, options.warmUp, options.upTo);
      Loads.warmUp(phones, Activity.CALL, options.warmUp / 2, options.upTo);
      Function<Activity, Ramp> climb =
          activity -> {
            Bench.say("Looking for the peak: " + Words.of(activity) + ".");
            return Ramp.climb(
                core, phones, activity, options.rate(100), options.seconds(10), options.upTo);
          };
      return bench.profiled(
          core,
          () -> {
            Ramp messages = climb.apply(Activity.MESSAGE);
            Ramp calls = climb.apply(Activity.CALL);
            return new Result(calls.peakPerSecond(), messages.peakPerSecond(), calls, messages);
          });
    }
  }
}
