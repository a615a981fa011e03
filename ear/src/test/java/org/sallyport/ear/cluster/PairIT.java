package org.sallyport.ear.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.sallyport.api.Call;
import org.sallyport.api.Status;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.net.Transport;
import org.sallyport.core.secagree.Transform;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.ear.lab.Machine;
import org.sallyport.ear.lab.OwnServer;
import org.sallyport.ear.restart.Recording;
import org.sallyport.phone.IncomingCall;
import org.sallyport.phone.OutgoingCall;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.phone.tls.TlsOptions;
import org.sallyport.sipapp.lab.Capture;
import org.sallyport.sipapp.lab.Child;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.User;

/**
 * A P-CSCF pair: first with its own I- and S-CSCFs and an outside HSS, and then alone before
 * another core. The tests share the machines, and run in order.
 */
@OwnServer
@Order(1)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class PairIT {
  private final Lab lab = Lab.get();
  private Pair pair;
  private Recording recording;
  private User alice;
  private User bob;
  private User onTcp;
  private User onTls;
  private User early;

  @BeforeAll
  void start() throws IOException {
    pair = new Pair();
    pair.start("hss=aaa://[" + Pair.name(pair.outside) + "]:3868");
    pair.serving();
    recording = new Recording(new Capture(Machine.SHARED_LINK, Pair.PCSCF.getAddress()));
    alice = pair.register(lab.newAddress(), phone -> phone.transforms(Transform.GCM));
    bob = pair.register(lab.newAddress6(), phone -> phone.transforms(Transform.GCM));
    onTcp = pair.register(lab.newAddress(), phone -> phone.transport(Transport.TCP));
    early = pair.registerByEarlyIms();
    MadeUpSim sim = pair.subscriber();
    onTls =
        pair.register(
            sim,
            PhoneConfig.withoutAka(sim.imsi(), lab.newAddress(), Pair.PCSCF)
                .access(AccessMechanism.TLS)
                .tls(TlsOptions.trusting(pair.certificate, "pcscf." + Lab.DOMAIN), Pair.PASSWORD));
  }

  @AfterAll
  void stop() {
    recording.capture().close();
    pair.close();
  }

  @Test
  @Order(1)
  void bothNodesShowWhoServesAndAnswerForItsPhones() {
    Machine serving = pair.serving();
    Machine standby = pair.partnerOf(serving);

    assertThat(Child.run(Lab.LAUNCHER, "status", "--data=" + standby.data()).ok())
        .contains("this node is standing by")
        .containsPattern("Serving +" + Pair.name(serving))
        .containsPattern("Standby +" + Pair.name(standby) + ", \\d+ ms behind");
    assertThat(get(serving, "health/serving")).contains("UP");
    assertThat(get(standby, "health/serving")).contains("DOWN");
    assertThat(get(standby, "health/ready")).contains("UP");
    assertThat(get(serving, "metrics"))
        .contains(
            "sallyport_pair_serving 1.0",
            "sallyport_pair_standby_ready 1.0",
            "sallyport_pair_standby_lag_seconds");
    assertThat(standby.api().why(alice.impi()).verdict().code()).isEqualTo("registered");
    assertThatThrownBy(() -> standby.api().handOver(1, false))
        .hasMessageContaining(Pair.name(serving));
  }

  @Test
  @Order(2)
  void theStandbyOfAFrozenNodeServesEveryPhoneAndAcceptsNoRecordedPacket() throws IOException {
    Machine frozen = pair.serving();
    Machine successor = pair.partnerOf(frozen);
    User recorded = pair.register(lab.newAddress(), phone -> phone);
    recorded.reach(alice);
    User.Conversation call = alice.call(bob);
    // The standby reports after it has followed, and it follows what the last checkpoint stored.
    long since = System.nanoTime();
    Lab.eventually(
        () ->
            assertThat(frozen.api().status().pair().lagMillis())
                .isLessThan(Duration.ofNanos(System.nanoTime() - since).toMillis() - 2000));

    frozen.signal("STOP");
    try {
      awaitAlone(successor);
      int replayed = recording.replay(recorded.phone().address(), Pair.PCSCF.getAddress());
      Lab.eventually(() -> assertThat(replays(successor, recorded)).isEqualTo(replayed));
      call.calleeHangsUp();
      onTls.phone().awaitAutomaticRegistration().orThrow();
      assertAllAreServed();
    } finally {
      frozen.signal("CONT");
    }

    assertThat(pair.serving()).isEqualTo(successor);
    assertThat(frozen.api().sas().sets()).isEmpty();
    assertThat(successor.api().callRecords(Instant.EPOCH, ""))
        .extracting(Call::state)
        .containsExactly("ended");
    assertAllAreServed();
  }

  @Test
  @Order(3)
  void aHandoverWaitsForARingingCallLosesNoMessageAndEndsWithNewSas() {
    Machine first = pair.serving();
    User listening = pair.register(lab.newAddress(), phone -> phone.automatic(true));
    listening.subscribe();
    OutgoingCall outgoing = alice.phone().call(bob.tel());
    IncomingCall incoming = bob.phone().awaitCall();
    incoming.ring();
    outgoing.awaitRinging();
    assertThatThrownBy(() -> first.api().handOver(1, false)).hasMessageContaining("still pending");
    incoming.answer();
    outgoing.awaitAnswer();

    CompletableFuture<Child.Result> handover =
        CompletableFuture.supplyAsync(
            () -> Child.run(Lab.LAUNCHER, "handover", "--data=" + first.data()));
    while (!handover.isDone()) {
      alice.reach(bob);
    }

    assertThat(handover.join().ok()).startsWith(Pair.name(pair.partnerOf(first)) + " serves now");
    new User.Conversation(outgoing, incoming).callerHangsUp();
    listening.phone().awaitAutomaticRegistration().orThrow();
    assertThat(listening.current().number()).isEqualTo(2);
    Lab.eventually(
        () -> assertThat(pair.partnerOf(first).api().status().pair().openWindows()).isZero());
  }

  @Test
  @Order(4)
  void aNodeThatIsCutOffFromTheCoreGivesWayAndStandsByWhenItIsBack() {
    Machine cut = pair.serving();

    cut.connectToCore(false);
    try {
      awaitAlone(pair.partnerOf(cut));
      assertThat(cut.api().isRunning()).isTrue();
      assertThat(get(cut, "health/serving")).contains("DOWN");
      alice.call(bob).callerHangsUp();
    } finally {
      cut.connectToCore(true);
    }

    assertThat(pair.serving()).isEqualTo(pair.partnerOf(cut));
    alice.reach(bob);
  }

  @Test
  @Order(5)
  void registeredPhonesAreServedWhileTheDatabaseIsAwayAndNoNumberHasComeTwice() {
    Machine serving = pair.serving();
    long epoch = serving.api().status().pair().epoch();

    pair.postgres.stop();
    try {
      Lab.eventually(() -> assertThat(serving.data().resolve("ipsec/stale-windows")).exists());
      for (int i = 0; i < 20; i++) {
        alice.reach(bob);
      }
    } finally {
      pair.postgres.start();
    }

    assertThat(pair.serving().api().status().pair().epoch()).isEqualTo(epoch);
    Lab.eventually(() -> assertThat(serving.data().resolve("ipsec/stale-windows")).doesNotExist());
    recording.assertNothingRepeats(
        List.of(Pair.PCSCF.getAddress(), Pair.PCSCF6.getAddress()),
        List.of(alice.phone().address(), bob.phone().address()));
  }

  @Test
  @Order(6)
  void aPairBeforeAnotherCoreOutlivesAKill() {
    pair.nodes().forEach(node -> node.stop().ok());
    pair.start("roles=pcscf", "home-network=sip:[" + Pair.name(pair.outside) + "]:4060");
    Machine killed = pair.serving();
    User caller = pair.register(lab.newAddress(), phone -> phone);
    User callee = pair.register(lab.newAddress6(), phone -> phone.transport(Transport.TCP));
    User.Conversation call = caller.call(callee);

    killed.kill();
    awaitAlone(pair.partnerOf(killed));

    call.callerHangsUp();
    callee.call(caller).calleeHangsUp();
    assertThat(List.of(caller, callee)).allMatch(user -> user.current().number() == 1);
    Lab.eventually(
        () -> assertThat(pair.partnerOf(killed).api().status().pair().openWindows()).isZero());
  }

  /** None of these has registered again, but for the one on TLS. */
  private void assertAllAreServed() {
    for (User user : List.of(bob, onTcp, onTls, early)) {
      alice.reach(user);
      user.reach(alice);
    }
    assertThat(List.of(alice, bob, onTcp)).allMatch(user -> user.current().number() == 1);
  }

  private void awaitAlone(Machine node) {
    Lab.eventually(
        () -> {
          Status status = node.api().status();
          assertThat(status.pair().state()).isEqualTo("serving");
          assertThat(status.cluster().get(Pair.name(pair.partnerOf(node)))).isEmpty();
        });
  }

  private static long replays(Machine node, User user) {
    return node.api().sas(user.impi()).sets().stream()
        .flatMap(set -> set.sas().stream())
        .mapToLong(sa -> sa.replays())
        .sum();
  }

  private static String get(Machine node, String path) {
    Properties access = new Properties();
    try (Reader reader = Files.newBufferedReader(node.data().resolve("api-access"))) {
      access.load(reader);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return Child.start(
            List.of("curl", "-s", "--noproxy", "*", "-H", "@-", access.getProperty("url") + path),
            "Authorization: Bearer " + access.getProperty("token"))
        .finish()
        .ok();
  }
}
