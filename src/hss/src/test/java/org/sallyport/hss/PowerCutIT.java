package org.sallyport.hss;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sallyport.hss.HssFixture.DOMAIN;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.sallyport.core.aka.AuthenticationVector;
import org.sallyport.core.aka.K;
import org.sallyport.core.aka.Milenage;
import org.sallyport.core.aka.Opc;
import org.sallyport.core.aka.Sqn;
import org.sallyport.core.aka.Usim;
import org.sallyport.core.bytes.Octets;
import org.sallyport.core.identity.Imsi;
import org.sallyport.cx.Mar;
import org.sallyport.cx.ServerName;
import org.sallyport.diameter.DiameterIdentity;
import org.sallyport.state.store.KeyFile;
import org.sallyport.state.testing.Engine;
import org.sallyport.state.testing.TestDatabase;
import org.sallyport.state.testing.VolatileDisk;

/**
 * Cuts the power of an HSS on H2 while it opens its file, issues vectors, adds subscribers and
 * closes. Each run of the HSS starts from what a cut of the run before has left. For more, give
 * {@code -Dcuts=1000 -Dseed=N}.
 */
class PowerCutIT {
  private static final int CUTS = Integer.getInteger("cuts", 40);
  private static final long SEED = Long.getLong("seed", 1);
  private static final int SUBSCRIBERS = 300;
  private static final int THREADS = 3;
  private static final int CHALLENGES_PER_THREAD = 60;
  private static final ServerName SCSCF = new ServerName("sip:127.0.0.1:6060");
  private static final DiameterIdentity NODE = new DiameterIdentity("scscf.ims.test", DOMAIN);
  private static final Milenage SIM =
      new Milenage(new K(Octets.parseHex(HssFixture.KI)), new Opc(Octets.parseHex(HssFixture.OPC)));

  @TempDir private Path directory;
  private final Random random = new Random(SEED);

  /** Each subscriber whose import has returned, with the SQN of its last vector. */
  private final Map<String, Sqn> acknowledged = new ConcurrentHashMap<>();

  private final AtomicInteger imsis = new AtomicInteger();

  private record Cut(VolatileDisk.Remains remains, Map<String, Sqn> acknowledged) {}

  @Test
  @Timeout(value = 12, unit = TimeUnit.HOURS) // Depends on the number of cuts.
  void everyCutStartsByItselfWithAllThatWasAcknowledgedAndRepeatsNoSqn() throws Exception {
    Path data = directory.resolve("first");
    try (HssFixture hss = new HssFixture(Engine.H2, data)) {
      add(hss, SUBSCRIBERS);
    }
    int checked = 0;
    for (int run = 0; checked < CUTS || run < 2; run++) {
      List<Cut> cuts = runAndCut(data, run);
      for (Cut cut : cuts) {
        assertStarts(cut, "cut " + ++checked + " of seed " + SEED);
      }
      Cut last = cuts.get(random.nextInt(cuts.size()));
      data = directory.resolve("run" + run);
      last.remains().writeTo(data);
      acknowledged.clear();
      acknowledged.putAll(last.acknowledged());
    }
    System.out.printf("%d power cuts of seed %d lost nothing%n", checked, SEED);
  }

  private List<Cut> runAndCut(Path data, int run) throws Exception {
    List<Cut> cuts = new ArrayList<>();
    VolatileDisk disk = new VolatileDisk(data);
    Random chance = new Random(random.nextLong());
    AtomicInteger oneIn = new AtomicInteger(2);
    disk.beforeEachSync(
        () -> {
          if (chance.nextInt(oneIn.get()) == 0) {
            cuts.add(new Cut(disk.cutPower(chance), Map.copyOf(acknowledged)));
          }
        });
    try (HssFixture hss = new HssFixture(TestDatabase.onVolatileDisk(data))) {
      // With 0, H2 overwrites and truncates as it does in a server that has run for a while.
      hss.database.sql("SET RETENTION_TIME " + (run % 2 == 0 ? 0 : 45_000));
      oneIn.set(6);
      List<String> known = acknowledged.keySet().stream().sorted().toList();
      List<Callable<Void>> work = new ArrayList<>();
      for (int thread = 0; thread < THREADS; thread++) {
        List<String> own =
            known.subList(known.size() * thread / THREADS, known.size() * (thread + 1) / THREADS);
        Random choice = new Random(random.nextLong());
        work.add(() -> serve(hss, own, choice));
      }
      ExecutorService threads = Executors.newFixedThreadPool(THREADS);
      try {
        for (Future<Void> done : threads.invokeAll(work)) {
          done.get();
        }
      } finally {
        threads.shutdown();
      }
      oneIn.set(2);
    }
    return cuts;
  }

  private Void serve(HssFixture hss, List<String> own, Random choice) {
    for (int step = 0; step < CHALLENGES_PER_THREAD; step++) {
      challenge(hss, new Imsi(own.get(choice.nextInt(own.size()))));
      if (choice.nextInt(20) == 0) {
        add(hss, 1 + choice.nextInt(5));
      }
    }
    return null;
  }

  private void challenge(HssFixture hss, Imsi imsi) {
    Usim card = new Usim(SIM, acknowledged.get(imsi.digits()));
    Sqn before = card.highestSqn();
    Mar mar = Mar.aka(imsi.impi(DOMAIN), imsi.temporaryImpu(DOMAIN), SCSCF);
    AuthenticationVector vector =
        hss.hss.multimediaAuth(mar, NODE).join().akaVector().orElseThrow();
    assertThat(card.authenticate(vector.rand(), vector.autn())).isInstanceOf(Usim.Accepted.class);
    assertThat(card.highestSqn()).isGreaterThan(before);
    acknowledged.put(imsi.digits(), card.highestSqn());
  }

  private synchronized void add(HssFixture hss, int count) {
    List<String> added =
        Stream.generate(() -> "00101%010d".formatted(imsis.incrementAndGet()))
            .limit(count)
            .toList();
    String rows =
        added.stream().map(imsi -> imsi + "," + HssFixture.KEYS).collect(Collectors.joining("\n"));
    assertThat(hss.load("imsi,ki,opc", rows).accepted()).isTrue();
    added.forEach(imsi -> acknowledged.put(imsi, Sqn.ZERO));
  }

  /** As {@code run} checks it, and then as the server opens it. */
  private void assertStarts(Cut cut, String name) throws IOException, SQLException {
    Path data = Files.createDirectory(directory.resolve("cut"));
    cut.remains().writeTo(data);
    try (TestDatabase database = new TestDatabase(Engine.H2, data)) {
      try (Connection connection = database.access().connectToH2ReadOnly()) {
        KeyFile.verify(data, connection);
      }
      Map<String, Sqn> stored = new HashMap<>();
      for (String row : database.sql("SELECT imsi, sqn FROM subscriber")) {
        stored.put(row.substring(0, 15), new Sqn(Long.parseLong(row.substring(16))));
      }
      assertThat(cut.acknowledged().entrySet())
          .as(name)
          .allMatch(
              given ->
                  stored.containsKey(given.getKey())
                      && stored.get(given.getKey()).compareTo(given.getValue()) >= 0);
    } finally {
      try (Stream<Path> tree = Files.walk(data)) {
        for (Path path : tree.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(path);
        }
      }
    }
  }
}
