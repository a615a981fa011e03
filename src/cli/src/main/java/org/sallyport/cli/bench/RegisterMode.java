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
  /**
   * @param allocatedBytesEach on the server's heap, for each completed registration
   * @param threadsEnded meanwhile; what they allocated is missing from that figure
   */
  record Result(
      LoadAccess access,
      Phase registrations,
      long allocatedBytesEach,
      long threadsEnded,
      ServerUnderTest.ResourceUsage server) {}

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
      AllocatedBytes before = core.allocatedBytes();
      Phase phase =
          bench.profiled(core, () -> Phase.of(core, phones, Activity.REGISTER, rate, count));
      AllocatedBytes after = core.allocatedBytes();
      return new Result(
          options.access,
          phase,
          after.since(before) / Math.max(1, phase.load().completed()),
          after.threadsEndedSince(before),
          core.resourceUsage());
    }
  }
}
