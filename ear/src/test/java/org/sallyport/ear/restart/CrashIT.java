package org.sallyport.ear.restart;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.Timeout;
import org.sallyport.api.Call;
import org.sallyport.api.SaListing;
import org.sallyport.api.Subscriber;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.net.Transport;
import org.sallyport.core.secagree.Transform;
import org.sallyport.ear.lab.Machine;
import org.sallyport.ear.lab.Nat;
import org.sallyport.ear.lab.OwnServer;
import org.sallyport.ear.restart.Load.Standing;
import org.sallyport.phone.Outcome;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.phone.Phones;
import org.sallyport.phone.RegisterPlan;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.phone.transaction.Trace;
import org.sallyport.sipapp.lab.Child;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/**
 * SIGKILL for the server on user-space ESP. {@code GuestServerIT} does the same to the kernel's.
 */
@OwnServer
@Order(2)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class CrashIT {
  private static final int KILLS = Integer.getInteger("kills", 3);
  private static final int CUTS = Integer.getInteger("server-cuts", 1);
  private static final long SEED = Long.getLong("seed", 1);
  private static final int LOADING = 32;

  /** More than the 100 that are told at a time. */
  private static final int SUBSCRIBED = Integer.getInteger("subscribed", 120);

  /** A transaction then gives up in about the time of a boot. */
  private static final Duration T1 = Duration.ofMillis(250);

  /** The first three have an IV that must never repeat. */
  private static final List<Transform> PAIRS =
      List.of(
          Transform.GCM_US, Transform.GCM, Transform.GMAC, Transform.SHA2_AES, Transform.SHA1_NULL);

  private final Lab lab = Lab.get();
  private final Challenges challenges = new Challenges();
  private final List<InetAddress> counting = new ArrayList<>();
  private final Deque<MadeUpSim> sims = new ArrayDeque<>();
  private Machine machine;
  private Phones phones;
  private Nat nat;
  private Nat.Home home;
  private Recording recording;
  private User witness;

  @BeforeAll
  void boot() {
    machine = new Machine();
    recording = new Recording(machine.capture());
    phones = new Phones(lab.ipsec());
    nat = new Nat(machine.link(), machine.pcscf().getAddress());
    home = nat.newHome();
    restart();
    IntStream.rangeClosed(1, LOADING + SUBSCRIBED + 26)
        .mapToObj(MadeUpSim::numbered)
        .forEach(sims::add);
    machine
        .api()
        .importSubscribers(MadeUpSim.file(List.copyOf(sims)).getBytes(StandardCharsets.UTF_8));
    witness = user(Transport.UDP);
  }

  @AfterAll
  void switchOff() {
    phones.close();
    nat.close();
    recording.capture().close();
    machine.close();
  }

  @Test
  @Order(1)
  @Timeout(value = 12, unit = TimeUnit.HOURS) // Each step has a limit of its own.
  void everyPromiseOutlivesKillsAtRandomPointsUnderLoad() throws Exception {
    List<User> users = new ArrayList<>();
    for (int i = 0; i < LOADING; i++) {
      InetAddress address = i % 4 < 2 ? lab.newAddress() : lab.newAddress6();
      Transport transport = i % 2 == 0 ? Transport.UDP : Transport.TCP;
      users.add(user(address, PAIRS.get(i % PAIRS.size()), config -> config.transport(transport)));
    }
    Load load = new Load(users, new Random(SEED));
    User subscribed = user(Transport.TCP);
    long version = subscribed.subscribe().version();

    for (int kill = 1; kill <= KILLS; kill++) {
      load.runAcross(machine::kill, this::restart);

      load.users(Standing.REGISTERED).forEach(this::assertServed);
      load.users(Standing.DEREGISTERED).forEach(this::assertGone);
      assertAllPartsAgree(load.users(Standing.IN_DOUBT));

      machine.api().reauthenticate(subscribed.impi());
      assertThat(subscribed.phone().awaitNotification().version()).isEqualTo(++version);
      assertThat(subscribed.received(message -> message.isRequest("NOTIFY")).message().cseq())
          .isEqualTo(version + 1);
      subscribed.register();
      System.out.printf(
          "Kill %d of seed %d: %d phones served, %d gone, %d in doubt; so far %s%n",
          kill,
          SEED,
          load.users(Standing.REGISTERED).size(),
          load.users(Standing.DEREGISTERED).size(),
          load.users(Standing.IN_DOUBT).size(),
          load);
    }
    assertNothingRepeats();
  }

  /** Chance seldom hits these points, so the test takes out the write that would have come next. */
  @Test
  @Order(2)
  void aKillBetweenTwoWritesIsRepairedAndARecordedPacketIsNotActedOn() throws IOException {
    User onlyAtScscf = user(Transport.UDP);
    User onlyAtPcscf = user(Transport.UDP);
    User untouched = user(Transport.UDP);
    User retransmitting = user(Transport.UDP).register();
    Trace sm7 = lastRegister(retransmitting);
    User recorded = user(Transport.UDP);
    assertServed(recorded);
    User behindNat = behindNat(config -> config.transport(Transport.TCP));
    assertServed(behindNat);
    User.Conversation call = untouched.call(witness);

    machine.kill();
    new StoppedServer(machine).delete("sa_phone", onlyAtScscf);
    new StoppedServer(machine).delete("registration", onlyAtPcscf);

    restart();

    int replayed = recording.replay(recorded.phone().address(), machine.pcscf().getAddress());
    Lab.eventually(() -> assertThat(replays(recorded)).isEqualTo(replayed));
    recorded.reach(witness);

    SipMessage ok = retransmitting.wire().request(sm7.message(), sm7.flow());
    assertThat(Outcome.describe(ok)).startsWith("200");
    assertServed(retransmitting);
    assertServed(behindNat);

    assertGone(onlyAtScscf);
    assertGone(onlyAtPcscf);
    Lab.eventually(
        () -> assertThat(machine.log()).contains("The P-CSCF, the S-CSCF and the HSS agree again"));
    assertThat(machine.api().calls()).extracting(Call::state).containsExactly("answered");
    machine.api().deregister(untouched.impi());
    assertGone(untouched);
    call.incoming().awaitEnd();
    Lab.eventually(
        () ->
            assertThat(machine.api().callRecords(Instant.EPOCH, ""))
                .extracting(Call::cause)
                .containsExactly("registration-ended"));
  }

  @Test
  @Order(3)
  @Timeout(value = 1, unit = TimeUnit.HOURS) // Each step has a limit of its own.
  void afterARebootPhonesAreToldToRegisterAgainAndNobodyBelievesInTheOthers() throws IOException {
    List<User> listening = new ArrayList<>();
    for (Transport transport : Transport.PLAIN) {
      User user =
          user(
              lab.newAddress(),
              Transform.GCM,
              config -> config.transport(transport).automatic(true));
      user.subscribe();
      listening.add(user);
    }
    User behindNat = behindNat(config -> config.automatic(true));
    behindNat.subscribe();
    listening.add(behindNat);
    User deaf = user(Transport.UDP);
    SubscribedCrowd crowd =
        new SubscribedCrowd(
            Stream.generate(sims::remove).limit(SUBSCRIBED).toList(), phones, machine);
    machine.kill();
    new StoppedServer(machine).reboot();
    restart();
    Instant ready = Instant.now();
    await().atMost(Duration.ofMinutes(2)).until(crowd::areAllDeactivated);
    System.out.printf(
        "%d phones told %d ms after the server was ready%n",
        SUBSCRIBED, Duration.between(ready, Instant.now()).toMillis());

    for (User user : listening) {
      user.phone().awaitAutomaticRegistration().orThrow();
      assertThat(user.phone().sas()).hasSize(1);
    }
    witness = user(Transport.UDP);
    listening.forEach(this::assertServed);
    assertGone(deaf);
    Lab.eventually(() -> assertThat(machine.api().status().registrations()).isEqualTo(4));

    deaf.phone().register(new RegisterPlan().unprotected()).orThrow();
    assertServed(deaf);
    assertNothingRepeats();
  }

  @Test
  @Order(4)
  void afterAChangeOfSettingsEachPhoneKeepsItsServiceOrIsToldToRegisterAgain() {
    // A second authentication moves a phone on from the first port_pc.
    User kept = user(Transport.UDP).register();
    kept.subscribe();
    witness = user(Transport.UDP).register();
    witness.reach(kept);
    User onFormerPort = user(lab.newAddress(), Transform.GCM, config -> config.automatic(true));
    onFormerPort.subscribe();
    assertThat(onFormerPort.current().set().pcscf().portC().number()).isEqualTo(5100);

    machine.kill();
    machine
        .start(
            "nat-traversal=true",
            "core-address=127.0.0.2",
            "scscf-port=6061",
            "port-pc=5101,5102,5103",
            "min-expires=7200")
        .awaitReady();

    assertServed(kept);
    kept.call(witness).calleeHangsUp();
    onFormerPort.phone().awaitAutomaticRegistration().orThrow();
    assertServed(onFormerPort);
    assertThat(onFormerPort.phone().registration().orElseThrow().granted()).hasSeconds(7200);
    machine.api().deregister(kept.impi());
    kept.phone().awaitNotification();
    assertGone(kept);
  }

  /** {@code PowerCutIT} makes many more, without a server. */
  @Test
  @Order(5)
  @Timeout(value = 12, unit = TimeUnit.HOURS)
  void afterAPowerCutTheServerStartsByItselfAndRepeatsNoSqn() throws IOException {
    Random random = new Random(SEED);
    MadeUpSim interrupted = sims.remove();
    int subscribers = machine.api().subscribers().size();
    for (int cut = 1; cut <= CUTS; cut++) {
      StoreSnapshot before;
      StoreSnapshot synced;
      StoreSnapshot unsynced;
      do {
        before = new StoreSnapshot(machine.data());
        witness.register();
        MadeUpSim added = MadeUpSim.numbered(++subscribers);
        machine
            .api()
            .importSubscribers(MadeUpSim.file(List.of(added)).getBytes(StandardCharsets.UTF_8));
        synced = new StoreSnapshot(machine.data());
        phones
            .create(interrupted.phone(lab.newAddress(), machine.pcscf()).automatic(false))
            .register()
            .orThrow();
        unsynced = new StoreSnapshot(machine.data());
      } while (before.isCheckpointedBefore(unsynced));
      machine.kill();
      before.cutPower(synced, unsynced, random);
      new StoppedServer(machine).reboot();

      machine.start("reauthenticate=always", "backup-interval=2").awaitReady();

      assertThat(machine.api().subscribers()).hasSize(subscribers);
      witness.phone().register(new RegisterPlan().unprotected()).orThrow();
      challenges.assertNoSqnRepeats();
    }
  }

  @Test
  @Order(6)
  void aDamagedStoreIsLeftAloneAndTheCommandThatRunNamesRestoresIt() throws IOException {
    int subscribers = machine.api().subscribers().size();
    int logged = machine.log().length();
    Lab.eventually(() -> assertThat(machine.log().substring(logged)).contains("Wrote the backup"));
    machine.kill();
    Path file = machine.data().resolve(StoreSnapshot.FILE);
    try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
      channel.truncate(2L * StoreSnapshot.BLOCK);
    }
    StoreSnapshot damaged = new StoreSnapshot(machine.data());
    String data = "--data=" + machine.data();

    String refusal = machine.runThere(Lab.LAUNCHER, "run", data).refusal().strip();
    assertThat(refusal).contains(file + " is damaged or an older copy: it has 8192 bytes of ");
    Child.Result doctor = machine.runThere(Lab.LAUNCHER, "doctor", data);
    assertThat(doctor.status()).isNotZero();
    assertThat(doctor.out()).containsPattern("FAIL +Database +.* is damaged .* sallyport restore");
    assertThat(new StoreSnapshot(machine.data()).hasSameFiles(damaged)).isTrue();

    String advice = refusal.substring(refusal.indexOf("sallyport restore"));
    assertThat(machine.runThere(advice.replaceFirst("sallyport", Lab.LAUNCHER).split(" ")).ok())
        .contains("Subscribers: " + subscribers, "damaged-");
    assertThat(machine.runThere(Lab.LAUNCHER, "doctor", data).out())
        .contains(file + ", is intact.");
  }

  private void restart() {
    machine.start("reauthenticate=always", "nat-traversal=true").awaitReady();
  }

  private User user(Transport transport) {
    return user(lab.newAddress(), Transform.GCM, config -> config.transport(transport));
  }

  private User behindNat(UnaryOperator<PhoneConfig> change) {
    return home.user(
            sims.remove(),
            machine.pcscf(),
            config -> change.apply(config.t1(T1).patience(Duration.ofMinutes(2))))
        .register();
  }

  /** A registered one, which does nothing unasked. */
  private User user(InetAddress address, Transform pair, UnaryOperator<PhoneConfig> change) {
    MadeUpSim sim = sims.remove();
    PhoneConfig config =
        sim.phone(address, address instanceof Inet6Address ? machine.pcscf6() : machine.pcscf())
            .transforms(pair)
            .automatic(false)
            .t1(T1)
            .patience(Duration.ofMinutes(2));
    User user = new User(sim, phones.create(change.apply(config)));
    challenges.watch(user);
    if (PAIRS.indexOf(pair) < 3) {
      counting.add(address);
    }
    return user.register();
  }

  /** It is reached before it has sent anything, and then sends. Neither makes new SAs. */
  private void assertServed(User user) {
    SaSet before = user.current().set();
    String text = UUID.randomUUID().toString();
    assertThat(Outcome.describe(witness.phone().message(user.tel(), text)))
        .as("a MESSAGE for %s", user.impi())
        .startsWith("200");
    // Those of the load come first.
    Stream.generate(user.phone()::awaitMessage)
        .filter(message -> message.body().equals(text))
        .findFirst()
        .orElseThrow();
    user.reach(witness);
    assertThat(machine.api().sas(user.impi()).sets())
        .extracting(set -> set.pcscf().spiS())
        .contains(before.pcscf().spiS().value());
  }

  private void assertGone(User user) {
    Lab.eventually(
        () -> {
          assertThat(machine.api().sas(user.impi()).sets()).as(user.impi()).isEmpty();
          assertThat(registeredInHss()).doesNotContain(user.impi());
        });
    Refused.with(witness.phone().message(user.tel(), "?"), 480, "callee-not-registered");
  }

  /** The HSS alone may believe in a phone that got no answer, until that phone tries again. */
  private void assertAllPartsAgree(List<User> inDoubt) {
    Lab.eventually(
        () -> {
          SaListing listing = machine.api().sas();
          List<String> atPcscf =
              listing.sets().stream()
                  .filter(set -> set.state().equals("current"))
                  .map(SaListing.Row::impi)
                  .toList();
          assertThat(listing.agrees()).as("the back end agrees with the table").isTrue();
          assertThat(machine.api().status().registrations()).isEqualTo(atPcscf.size());
          assertThat(registeredInHss())
              .containsAll(atPcscf)
              .isSubsetOf(
                  Stream.concat(atPcscf.stream(), inDoubt.stream().map(User::impi)).toList());
        });
  }

  private void assertNothingRepeats() {
    recording.assertNothingRepeats(
        List.of(machine.pcscf().getAddress(), machine.pcscf6().getAddress()), counting);
    challenges.assertNoSqnRepeats();
  }

  private List<String> registeredInHss() {
    return machine.api().subscribers().stream()
        .filter(Subscriber::registered)
        .map(Subscriber::impi)
        .toList();
  }

  private long replays(User user) {
    return machine.api().sas(user.impi()).sets().stream()
        .flatMap(set -> set.sas().stream())
        .mapToLong(SaListing.Counters::replays)
        .sum();
  }

  private static Trace lastRegister(User user) {
    return user.phone().history().stream()
        .filter(trace -> trace.isSent() && trace.message().isRequest("REGISTER"))
        .reduce((earlier, later) -> later)
        .orElseThrow();
  }
}
