package org.sallyport.cli.bench;

import java.io.IOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.sallyport.api.Call;
import org.sallyport.api.Status;
import org.sallyport.cli.Failure;
import org.sallyport.cli.demo.DemoNetwork;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.policy.MediaComponent;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.phone.load.Activity;
import org.sallyport.phone.load.Crowd;
import org.sallyport.phone.load.Group;
import org.sallyport.phone.load.Population;
import org.sallyport.phone.load.Report;
import org.sallyport.policy.LabPolicy;
import org.sallyport.policy.rx.LabPcrf;

/**
 * Many calls in progress, with both their phones here and a bearer for each: the heap that one
 * takes, and whole calls with preconditions beside them.
 */
final class CallsMode implements Mode {
  private static final int CALLS_PER_PHONE = 5;

  /** Longer than a phone's transactions are kept. */
  private static final int IDLE_SECONDS = 135;

  /**
   * The three fields about the heap are absent without a rest.
   *
   * @param heapBytesPerCall the growth from half of the calls to all of them
   * @param calls when all that stay have been placed
   * @param load the second half of those
   */
  record Result(
      @Nullable Long heapBytesPerCall,
      Status.Calls calls,
      @Nullable Long liveHeapBytes,
      @Nullable Report load,
      FurtherCalls withPreconditions) {}

  /**
   * @param records of the calls that were hung up
   * @param recordsWithBearers those of them in which both parties' bearers were granted
   */
  record FurtherCalls(
      double completedPerSecond,
      double serverCpuMs,
      double generatorCpuMs,
      long records,
      long recordsWithBearers,
      Status.Calls callsAfter,
      Report load) {}

  private record Heap(long bytesPerCall, long liveBytes, Report load) {}

  @Override
  public Result run(Bench bench) throws IOException, InterruptedException, IpsecException {
    BenchOptions options = bench.options();
    options.requireDatagrams();
    Population population = bench.population(options.phones(2000));
    int staying = population.size() * CALLS_PER_PHONE;
    LabPolicy policy = new LabPolicy();
    IntStream.range(0, population.size())
        .forEach(
            index -> policy.attach(population.address(index), Set.of(MediaComponent.Type.AUDIO)));
    Bench.say("Starting the core with " + population.size() + " made-up subscribers.");
    try (LabPcrf pcrf = new LabPcrf(policy, DemoNetwork.PCRF);
        ServerUnderTest core =
            bench.startWith(
                bench.subscriberFile(population),
                "pcrf=aaa://" + Addresses.text(DemoNetwork.PCRF.getAddress()) + ":" + pcrf.port());
        Crowd crowd = bench.crowd(population, core)) {
      Group phones = crowd.all();
      Loads.fill(phones, options.upTo);
      Heap heap = options.idle(IDLE_SECONDS) == 0 ? null : heap(bench, core, phones, staying / 2);
      Loads.placeCalls(phones, staying - core.status().calls().inProgress(), options.upTo);
      Status.Calls calls = core.status().calls();
      FurtherCalls further = furtherCalls(bench, core, phones);
      return heap == null
          ? new Result(null, calls, null, null, further)
          : new Result(heap.bytesPerCall(), calls, heap.liveBytes(), heap.load(), further);
    }
  }

  private static Heap heap(Bench bench, ServerUnderTest core, Group phones, int half)
      throws IOException, InterruptedException {
    placeAndRest(bench, phones, half);
    long firstHeap = core.liveHeapBytes();
    int firstCalls = core.status().calls().inProgress();
    Report load = placeAndRest(bench, phones, half);
    long heap = core.liveHeapBytes();
    int calls = core.status().calls().inProgress();
    if (calls <= firstCalls) {
      throw new Failure("No further call was answered. " + Loads.whyNot(load));
    }
    return new Heap((heap - firstHeap) / (calls - firstCalls), heap, load);
  }

  /** Slowly, since the server is still cold. */
  private static Report placeAndRest(Bench bench, Group phones, int count)
      throws InterruptedException {
    Bench.say("Placing " + count + " calls that stay.");
    Report report = phones.run(Activity.CALL_AND_STAY, rate(bench) / 4.0, count);
    bench.idle(IDLE_SECONDS);
    return report;
  }

  private static FurtherCalls furtherCalls(Bench bench, ServerUnderTest core, Group phones)
      throws IOException, InterruptedException {
    BenchOptions options = bench.options();
    Activity activity = Activity.CALL_WITH_PRECONDITIONS;
    int rate = rate(bench);
    Loads.warmUp(phones, activity, options.warmUp / 2, Math.min(rate, options.upTo));
    Bench.say("Measuring.");
    Instant start = Instant.now();
    Phase phase =
        bench.profiled(
            core, () -> Phase.of(core, phones, activity, rate, rate * options.seconds(30)));
    Status.Calls after = core.status().calls();
    List<Call> records =
        core.callRecords(start).stream()
            .filter(call -> call.cause().equals("hung-up"))
            .filter(
                call ->
                    !Instant.parse(call.started()).isBefore(start.truncatedTo(ChronoUnit.MILLIS)))
            .toList();
    return new FurtherCalls(
        phase.load().completedPerSecond(),
        phase.serverCpuMs(),
        phase.generatorCpuMs(),
        records.size(),
        records.stream()
            .filter(call -> hasBearer(call.caller()) && hasBearer(call.callee()))
            .count(),
        after,
        phase.load());
  }

  private static boolean hasBearer(Call.Party party) {
    return party.bearer().equals("granted");
  }

  private static int rate(Bench bench) {
    return bench.options().rate(200);
  }
}
