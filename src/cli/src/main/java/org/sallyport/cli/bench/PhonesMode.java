package org.sallyport.cli.bench;

import java.io.IOException;
import java.util.SortedMap;
import java.util.TreeMap;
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
  private static final int RATE = 200;
  private static final int IDLE_SECONDS = 45;

  /** The first level is a tenth of the phones, up to this. */
  private static final int LOW_LEVEL = 10_000;

  // Resident memory is also read at these numbers of phones.
  private static final int FEW = 100;
  private static final int MANY = 100_000;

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
   * @param liveHeapBytesPerPhone the growth from the first level to all phones
   * @param cpuFullOverTenth CPU for each registration with all phones, over that at the first level
   * @param residentBytes by the number of phones
   * @param stillRegistered on the phones' side; on TCP and TLS, with the connection open
   * @param refreshes by the phones that have been idle longest
   * @param restart none on TCP and TLS, whose connections end with the process
   */
  record Result(
      LoadAccess access,
      long liveHeapBytesPerPhone,
      double cpuFullOverTenth,
      SortedMap<Integer, Long> residentBytes,
      ListPages.CpuMs listPageCpuMs,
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
    int rate = options.rate(RATE);
    int low = Math.min(size / 10, LOW_LEVEL);
    int sample = low / 2;
    Population population = bench.population(size);
    Bench.say("Starting the core.");
    try (ServerUnderTest core = bench.startWith(bench.subscriberFile(population, FEW));
        Crowd crowd = bench.crowd(population, core)) {
      SortedMap<Integer, Long> resident = new TreeMap<>();
      if (FEW <= low - sample) {
        resident.put(FEW, residentWith(FEW, bench, core, crowd));
      }
      Bench.say("Importing " + size + " made-up subscribers.");
      core.importSubscribers(bench.subscriberFile(population));
      Loads.warmUp(crowd.group(0, low - sample), Activity.REGISTER, options.warmUp, rate);
      Level tenth = level(low, sample, bench, core, crowd);
      if (MANY <= size - sample) {
        resident.put(MANY, residentWith(MANY, bench, core, crowd));
      }
      Level full = level(size, sample, bench, core, crowd);
      resident.put(size, full.idle().residentBytes());
      ListPages.CpuMs pages =
          core.listPageCpuMs(full.idle().registrations(), population.imsi(size / 2));
      Group all = crowd.all();
      int stillRegistered = all.registered();
      int tried = Math.min(SAMPLE, size / 2);
      return new Result(
          options.access,
          (full.idle().liveHeapBytes() - tenth.idle().liveHeapBytes()) / (size - tenth.phones()),
          full.registrations().serverCpuMs() / tenth.registrations().serverCpuMs(),
          resident,
          pages,
          tenth,
          full,
          stillRegistered,
          all.run(Activity.REFRESH, rate / 4.0, tried),
          options.access.isStream() ? null : restart(core, all, rate / 4.0, tried));
    }
  }

  private static long residentWith(int phones, Bench bench, ServerUnderTest core, Crowd crowd)
      throws IOException, InterruptedException {
    Loads.fill(crowd.group(0, phones), bench.options().upTo);
    bench.idle(IDLE_SECONDS);
    return core.residentBytes();
  }

  /** Only the last level's profile is kept. */
  private static Level level(int phones, int sample, Bench bench, ServerUnderTest core, Crowd crowd)
      throws IOException, InterruptedException {
    int rate = bench.options().rate(RATE);
    Loads.fill(crowd.group(0, phones - sample), bench.options().upTo);
    Group last = crowd.group(phones - sample, sample);
    Phase phase = bench.profiled(core, () -> Phase.of(core, last, Activity.REGISTER, rate, sample));
    Loads.fill(crowd.group(0, phones), rate);
    bench.idle(IDLE_SECONDS);
    return new Level(phones, phase, core.resourceUsage());
  }

  private static Restart restart(ServerUnderTest core, Group phones, double rate, int count)
      throws IOException, InterruptedException {
    double seconds = core.killAndStartAgain();
    Report refreshes = phones.run(Activity.REFRESH, rate, count);
    Status status = core.status();
    return new Restart(seconds, status.registrations(), status.saSets(), refreshes);
  }
}
