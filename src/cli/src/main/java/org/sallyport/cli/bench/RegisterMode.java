package org.sallyport.cli.bench;

import java.io.IOException;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.phone.load.Activity;
import org.sallyport.phone.load.Crowd;
import org.sallyport.phone.load.Group;
import org.sallyport.phone.load.LoadAccess;
import org.sallyport.phone.load.Population;

/** Initial registrations at a steady rate. */
final class RegisterMode implements Mode {
  record Result(LoadAccess access, Phase registrations, ServerUnderTest.ResourceUsage server) {}

  @Override
  public Result run(Bench bench) throws IOException, InterruptedException, IpsecException {
    BenchOptions options = bench.options();
    int rate = options.rate(300);
    int count = rate * options.seconds(60);
    Population population = bench.population(options.phones(options.warmUp + count));
    try (ServerUnderTest core = bench.start(population);
        Crowd crowd = bench.crowd(population, core)) {
      Group phones = crowd.all();
      Loads.warmUp(phones, Activity.REGISTER, options.warmUp, rate);
      Bench.say("Measuring.");
      Phase phase =
          bench.profiled(core, () -> Phase.of(core, phones, Activity.REGISTER, rate, count));
      return new Result(options.access, phase, core.resourceUsage());
    }
  }
}
