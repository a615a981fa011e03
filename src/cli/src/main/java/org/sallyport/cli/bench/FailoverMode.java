package org.sallyport.cli.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import org.sallyport.cli.Failure;
import org.sallyport.cli.demo.EspNumbers;
import org.sallyport.cli.demo.PairNetwork;
import org.sallyport.cli.demo.PairNode;
import org.sallyport.core.text.Words;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.phone.load.Activity;
import org.sallyport.phone.load.Crowd;
import org.sallyport.phone.load.Group;
import org.sallyport.phone.load.Population;
import org.sallyport.phone.load.Report;

/** Takeovers between the two nodes of a pair, under load. */
final class FailoverMode implements Mode {
  private static final int MESSAGES_PER_SECOND = 20;
  private static final int JOINING_PER_ROUND = 20;
  private static final int JOINING_PER_SECOND = 10;
  private static final int CHECKED_PER_SECOND = 50;
  private static final long PROBE_MILLIS = 100;
  private static final Duration PROBE_LIMIT = Duration.ofSeconds(30);

  private long lostInHandovers;

  /** What happens to the node that serves. */
  private enum Fault {
    KILL,
    FREEZE,
    CUT_FROM_CORE,
    CUT_FROM_ALL,
    HANDOVER
  }

  /**
   * @param gapMs by fault: from it to the end of the first MESSAGE that began over a second after
   *     it
   * @param registrationsLost the MESSAGEs that failed at the end, when each phone that had a 200
   *     sent or was sent one
   * @param checksRefusedAsBusy those that got 503 instead, and so show nothing
   * @param messages the steady load, of which those in flight at a fault may be lost
   */
  record Result(
      int phones,
      int takeovers,
      long seed,
      Map<String, Gaps> gapMs,
      long registrationsLost,
      long checksRefusedAsBusy,
      long messages,
      long messagesFailed,
      long messagesFailedInHandovers,
      EspNumbers esp) {}

  record Gaps(int count, long median, long longest) {
    static Gaps of(List<Long> gaps) {
      List<Long> sorted = gaps.stream().sorted().toList();
      return new Gaps(sorted.size(), sorted.get(sorted.size() / 2), sorted.get(sorted.size() - 1));
    }
  }

  @Override
  public Result run(Bench bench) throws IOException, InterruptedException, IpsecException {
    BenchOptions options = bench.options();
    options.requireDatagrams();
    int size = options.phones(10_000);
    Population population = bench.population(size + options.takeovers * JOINING_PER_ROUND);
    List<String> settings = new ArrayList<>(List.of("max-expires=86400"));
    settings.addAll(options.settings);
    Bench.say("Starting two nodes with " + population.size() + " made-up subscribers.");
    Path capture = bench.work().resolve("esp.pcapng");
    try (PairNetwork pair =
            new PairNetwork(
                bench.network(), bench.work(), bench.subscriberFile(population), settings, "");
        Crowd crowd = Crowd.open(population, Bench.PCSCF, options.access)) {
      Process dumpcap = bench.network().startCapture(capture, "-s", "96", "-f", "esp");
      Group phones = crowd.group(0, size);
      Loads.fill(phones, options.upTo);
      Random random = new Random(options.seed);
      Map<String, List<Long>> gaps = new TreeMap<>();
      List<CompletableFuture<Report>> loads = new ArrayList<>();
      for (int round = 0; round < options.takeovers; round++) {
        Fault fault = Fault.values()[random.nextInt(Fault.values().length)];
        PairNode serving = pair.awaitStandby();
        loads.add(
            phones.offer(
                Activity.MESSAGE,
                options.rate(MESSAGES_PER_SECOND),
                4 * options.rate(MESSAGES_PER_SECOND)));
        CompletableFuture<Report> joining =
            crowd
                .group(size + round * JOINING_PER_ROUND, JOINING_PER_ROUND)
                .offer(Activity.JOIN, JOINING_PER_SECOND, JOINING_PER_ROUND);
        TimeUnit.MILLISECONDS.sleep(1000 + random.nextInt(500));
        long gap = takeOver(fault, serving, phones);
        gaps.computeIfAbsent(Words.of(fault), any -> new ArrayList<>()).add(gap);
        Bench.say(
            "%d: %s of %s, served again after %d ms."
                .formatted(round + 1, Words.of(fault), serving.name(), gap));
        if (round == options.takeovers - 1) {
          joining.join();
        }
      }
      pair.awaitStandby();
      List<Report> reports = loads.stream().map(CompletableFuture::join).toList();
      Group all = crowd.all();
      Bench.say(
          "Each of the " + all.registered() + " registered phones sends or is sent a MESSAGE.");
      Report check = all.run(Activity.MESSAGE, CHECKED_PER_SECOND, (all.registered() + 1) / 2);
      dumpcap.toHandle().destroy();
      dumpcap.waitFor();
      Map<String, Gaps> figures = new TreeMap<>();
      gaps.forEach((fault, each) -> figures.put(fault, Gaps.of(each)));
      return new Result(
          all.registered(),
          options.takeovers,
          options.seed,
          figures,
          check.failed() - check.refused(503),
          check.refused(503),
          reports.stream().mapToLong(Report::offered).sum(),
          reports.stream().mapToLong(Report::failed).sum(),
          lostInHandovers,
          EspNumbers.read(capture));
    }
  }

  /** Gives the gap in service, and brings the node back. */
  private long takeOver(Fault fault, PairNode node, Group phones)
      throws IOException, InterruptedException {
    if (fault == Fault.HANDOVER) {
      return handOver(node, phones);
    }
    switch (fault) {
      case KILL -> node.kill();
      case FREEZE -> node.signal("STOP");
      default -> connect(node, fault, false);
    }
    long gap = awaitService(phones);
    switch (fault) {
      case KILL -> {
        node.awaitEnd();
        node.start();
      }
      case FREEZE -> node.signal("CONT");
      default -> connect(node, fault, true);
    }
    return gap;
  }

  private static void connect(PairNode node, Fault fault, boolean isConnected)
      throws IOException, InterruptedException {
    node.connect("back", isConnected);
    if (fault == Fault.CUT_FROM_ALL) {
      node.connect("front", isConnected);
    }
  }

  /** Its moment is not known, so the gap is the longest that a MESSAGE took meanwhile. */
  private long handOver(PairNode node, Group phones) throws InterruptedException {
    // The last fault may have left requests that are pending until they time out.
    FutureTask<String> command = new FutureTask<>(() -> node.run("handover", "--wait=60"));
    new Thread(command, "handover").start();
    List<CompletableFuture<Report>> meanwhile = new ArrayList<>();
    while (!command.isDone()) {
      meanwhile.add(phones.offer(Activity.MESSAGE, 1000, 1));
      TimeUnit.MILLISECONDS.sleep(PROBE_MILLIS);
    }
    try {
      command.get();
    } catch (ExecutionException e) {
      throw new Failure(String.valueOf(e.getMessage()), e);
    }
    List<Report> reports = meanwhile.stream().map(CompletableFuture::join).toList();
    lostInHandovers += reports.stream().mapToLong(Report::failed).sum();
    return Math.round(
        reports.stream().mapToDouble(report -> report.latency().maxMs()).max().orElse(0));
  }

  /** A node that is cut off serves on for up to a second, so earlier successes do not count. */
  @SuppressWarnings("FutureReturnValueIgnored") // Only the first success matters.
  private static long awaitService(Group phones) throws InterruptedException {
    long start = System.nanoTime();
    CompletableFuture<Long> served = new CompletableFuture<>();
    while (!served.isDone()) {
      long began = System.nanoTime() - start;
      if (began > PROBE_LIMIT.toNanos()) {
        throw new Failure("No node served within " + PROBE_LIMIT.toSeconds() + " s of the fault.");
      }
      phones
          .offer(Activity.MESSAGE, 1000, 1)
          .thenAccept(
              report -> {
                if (report.completed() > 0 && began > TimeUnit.SECONDS.toNanos(1)) {
                  served.complete(System.nanoTime() - start);
                }
              });
      TimeUnit.MILLISECONDS.sleep(PROBE_MILLIS);
    }
    return TimeUnit.NANOSECONDS.toMillis(served.join());
  }
}
