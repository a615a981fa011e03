package org.sallyport.cli.bench;

import java.io.IOException;
import java.util.Set;
import java.util.stream.IntStream;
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

/** The heap that a call in progress takes, with both its phones here and a bearer for each. */
final class CallsMode implements Mode {
  private static final int CALLS_PER_PHONE = 5;

  /** Longer than a phone's transactions are kept. */
  private static final int IDLE_SECONDS = 135;

  /**
   * @param heapBytesPerCall the growth from half of the calls to all of them
   */
  record Result(long heapBytesPerCall, Status.Calls calls, long liveHeapBytes, Report load) {}

  @Override
  public Result run(Bench bench) throws IOException, InterruptedException, IpsecException {
    BenchOptions options = bench.options();
    options.requireDatagrams();
    Population population = bench.population(options.phones(2000));
    int half = population.size() * CALLS_PER_PHONE / 2;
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
      call(bench, phones, half);
      long firstHeap = core.liveHeapBytes();
      int firstCalls = core.status().calls().inProgress();
      Report load = call(bench, phones, half);
      long heap = core.liveHeapBytes();
      Status.Calls calls = core.status().calls();
      if (calls.inProgress() <= firstCalls) {
        throw new Failure("No further call was answered. " + Loads.whyNot(load));
      }
      return new Result((heap - firstHeap) / (calls.inProgress() - firstCalls), calls, heap, load);
    }
  }

  private static Report call(Bench bench, Group phones, int count) throws InterruptedException {
    Bench.say("Placing " + count + " calls that stay.");
    Report report = phones.run(Activity.CALL_AND_STAY, bench.options().rate(50), count);
    bench.idle(IDLE_SECONDS);
    return report;
  }
}
