package org.sallyport.cli.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sallyport.api.Status;
import org.sallyport.cli.Failure;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.phone.load.Activity;
import org.sallyport.phone.load.Crowd;
import org.sallyport.phone.load.Group;
import org.sallyport.phone.load.LoadAccess;
import org.sallyport.phone.load.Population;
import org.sallyport.phone.load.Report;

/** Many registered phones: what each holds, what a registration then costs, and a restart. */
final class PhonesMode implements Mode {
  private static final int LEAST = 40;
  private static final int SAMPLE = 500;

  /**
   * @param registrations the last before the core held this many
   */
  record Level(int phones, Phase registrations, ServerUnderTest.ResourceUsage idle) {}

  /**
   * @param secondsToReady from starting the command again after kill -9
   * @param refreshes under the SAs of before, from the moment that it is ready
   */
  record Restart(double secondsToReady, long registrations, long saSets, Report refreshes) {}

  /**
   * @param liveHeapBytesPerPhone the growth from a tenth of the phones to all
   * @param cpuFullOverTenth CPU for each registration with all phones, over that with a tenth
   * @param stillRegistered on the phones' side; on TCP and TLS, with the connection open
   * @param refreshes by the phones that have been idle longest
   * @param restart none on TCP and TLS, whose connections end with the process
   */
  record Result(
      LoadAccess access,
      long liveHeapBytesPerPhone,
      double cpuFullOverTenth,
      Level tenth,
      Level full,
      int stillRegistered,
      Report refreshes,
      @Nullable Restart restart) {}

  @Override
  public Result run(Bench bench) throws IOException, InterruptedException, IpsecException {
    BenchOptions options = bench.options();
    int size = options.phones(options.access.isStream() ? 20_000 : 100_000);
    if (size < LEAST) {
      throw new Failure("This mode needs at least " + LEAST + " phones.");
    }
    int rate = options.rate(200);
    int sample = size / 20;
    Population population = bench.population(size);
    try (ServerUnderTest core = bench.start(population);
        Crowd crowd = bench.crowd(population, core)) {
      Loads.warmUp(crowd.group(0, size / 10 - sample), Activity.REGISTER, options.warmUp, rate);
      List<Level> levels = new ArrayList<>();
      for (int phones : List.of(size / 10, size)) {
        Loads.fill(crowd.group(0, phones - sample), options.upTo);
        Group last = crowd.group(phones - sample, sample);
        // Only the second profile is kept.
        Phase phase =
            bench.profiled(core, () -> Phase.of(core, last, Activity.REGISTER, rate, sample));
        Loads.fill(crowd.group(0, phones), rate);
        bench.idle(45);
        levels.add(new Level(phones, phase, core.resourceUsage()));
      }
      Level tenth = levels.get(0);
      Level full = levels.get(1);
      Group all = crowd.all();
      int stillRegistered = all.registered();
      int tried = Math.min(SAMPLE, size / 2);
      return new Result(
          options.access,
          (full.idle().liveHeapBytes() - tenth.idle().liveHeapBytes()) / (size - tenth.phones()),
          full.registrations().serverCpuMs() / tenth.registrations().serverCpuMs(),
          tenth,
          full,
          stillRegistered,
          all.run(Activity.REFRESH, rate / 4.0, tried),
          options.access.isStream() ? null : restart(core, all, rate / 4.0, tried));
    }
  }

  private static Restart restart(ServerUnderTest core, Group phones, double rate, int count)
      throws IOException, InterruptedException {
    Bench.say("Killing the core, and starting it again.");
    core.kill();
    long start = System.nanoTime();
    core.startAgain();
    double seconds = (System.nanoTime() - start) / 1e9;
    Report refreshes = phones.run(Activity.REFRESH, rate, count);
    Status status = core.status();
    return new Restart(seconds, status.registrations(), status.saSets(), refreshes);
  }
}
