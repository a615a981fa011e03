package org.sallyport.cli.bench;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.DoubleSupplier;
import org.sallyport.core.esp.Side;
import org.sallyport.core.settings.BackendChoice;
import org.sallyport.ipsec.Ipsec;
import org.sallyport.ipsec.IpsecBackends;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.ipsec.IpsecOptions;
import org.sallyport.phone.Phone;
import org.sallyport.phone.PhoneException;
import org.sallyport.phone.Phones;
import org.sallyport.phone.load.Population;

/** Short messages between phones: first the rate, and then what kill -9 costs under that load. */
final class SmsMode implements Mode {
  private static final int WARM_UP_SECONDS = 120;
  private static final int SECONDS_BETWEEN_KILLS = 8;

  /**
   * A cold server would refuse nearly all of the full rate, and a kill would find nothing to lose.
   */
  private static final Duration RISE_AFTER_KILL = Duration.ofSeconds(30);

  /** Enough for a report that never came, and the retry after it. */
  private static final int DRAIN_SECONDS = 240;

  /**
   * @param lost acknowledged to the sender, and never delivered
   */
  record Result(
      double offeredPerSecond,
      double deliveredPerSecond,
      double serverCpuMs,
      int kills,
      long acknowledged,
      long lost,
      long deliveredTwice) {}

  @Override
  public Result run(Bench bench) throws IOException, InterruptedException, IpsecException {
    BenchOptions options = bench.options();
    Population population = bench.population(options.phones(400));
    int seconds = options.seconds(30);
    double rate = options.rate(320);
    Bench.say("Starting the core with " + population.size() + " made-up subscribers.");
    try (ServerUnderTest core =
            bench.startWith(bench.subscriberFile(population), "sms-rate=100000");
        Ipsec ipsec = IpsecBackends.open(new IpsecOptions(BackendChoice.AUTO, Side.UE, null));
        Phones phones = new Phones(ipsec);
        Traffic traffic = new Traffic(population, phones, rate)) {
      Bench.say("Warming up for " + WARM_UP_SECONDS + " s.");
      traffic.riseOver(Duration.ofSeconds(WARM_UP_SECONDS - 20));
      TimeUnit.SECONDS.sleep(WARM_UP_SECONDS);
      long cpu = core.cpuMs();
      int before = traffic.arrivals.size();
      bench.profiled(
          core,
          () -> {
            TimeUnit.SECONDS.sleep(seconds);
            return true;
          });
      double delivered = traffic.arrivals.size() - before;
      double cpuEach = (core.cpuMs() - cpu) / Math.max(1, delivered);
      for (int kill = 1; kill <= options.kills; kill++) {
        Bench.say(
            "Kill "
                + kill
                + " of "
                + options.kills
                + ", after "
                + traffic.acknowledged.size()
                + " messages.");
        core.kill();
        traffic.share = () -> 0;
        core.startAgain();
        traffic.riseOver(RISE_AFTER_KILL);
        TimeUnit.SECONDS.sleep(SECONDS_BETWEEN_KILLS);
      }
      traffic.share = () -> 0;
      Bench.say("Waiting for the last deliveries.");
      for (int waited = 0;
          waited < DRAIN_SECONDS && (waited < 2 || traffic.missing() > 0);
          waited++) {
        TimeUnit.SECONDS.sleep(1);
      }
      return new Result(
          rate,
          Math.rint(delivered / seconds),
          Math.rint(cpuEach * 100) / 100,
          options.kills,
          traffic.acknowledged.size(),
          traffic.missing(),
          traffic.arrivals.values().stream().filter(times -> times > 1).count());
    }
  }

  /** Each phone sends numbered texts to the next, one at a time. */
  private static final class Traffic implements AutoCloseable {
    final Set<String> acknowledged = ConcurrentHashMap.newKeySet();
    final Map<String, Integer> arrivals = new ConcurrentHashMap<>();

    /** Of the full rate. */
    volatile DoubleSupplier share = () -> 0;

    private final AtomicLong serial = new AtomicLong();
    private final ScheduledExecutorService senders;

    @SuppressWarnings("FutureReturnValueIgnored") // Closing ends them.
    Traffic(Population population, Phones phones, double rate) {
      int size = population.size();
      List<Phone> all = new ArrayList<>();
      for (int i = 0; i < size; i++) {
        Phone phone =
            phones.create(
                population
                    .phone(i, Bench.PCSCF)
                    .sms()
                    .history(20)
                    .patience(Duration.ofSeconds(10)));
        phone.onSms(sms -> arrivals.merge(sms.text(), 1, Integer::sum));
        phone.register().orThrow();
        all.add(phone);
      }
      senders = Executors.newScheduledThreadPool(size);

      long period = (long) (1e9 * size / rate);
      for (int i = 0; i < size; i++) {
        Phone phone = all.get(i);
        String to = "+" + population.msisdn((i + 1) % size).digits();
        AtomicLong due = new AtomicLong(System.nanoTime() + period * i / size);
        senders.scheduleAtFixedRate(
            () -> {
              // A turn that was missed is not made up for.

              if (System.nanoTime() - due.getAndAdd(period) < period
                  && ThreadLocalRandom.current().nextDouble() < share.getAsDouble()) {
                send(phone, to);
              }
            },
            period * i / size,
            period,
            TimeUnit.NANOSECONDS);
      }
    }

    void riseOver(Duration time) {
      long start = System.nanoTime();
      share = () -> (double) (System.nanoTime() - start) / time.toNanos();
    }

    private void send(Phone phone, String to) {
      String text = "Message number " + serial.incrementAndGet();
      try {
        phone.sendSms(to, text, false);
        acknowledged.add(text);
      } catch (PhoneException unacknowledged) {
        // Nothing was promised.
      }
    }

    long missing() {
      return acknowledged.stream().filter(text -> !arrivals.containsKey(text)).count();
    }

    @Override
    public void close() {
      senders.shutdownNow();
    }
  }
}
