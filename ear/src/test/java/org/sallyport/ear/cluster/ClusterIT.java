package org.sallyport.ear.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.sallyport.ear.cluster.Cluster.name;

import java.io.IOException;
import java.math.BigInteger;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.sallyport.api.SaListing;
import org.sallyport.api.Subscriber;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.aka.AuthenticationVector;
import org.sallyport.core.aka.Milenage;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.cx.Mar;
import org.sallyport.cx.ServerName;
import org.sallyport.cx.diameter.CxClient;
import org.sallyport.diameter.DiameterIdentity;
import org.sallyport.ear.lab.Machine;
import org.sallyport.ear.lab.OwnServer;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.sipapp.lab.Child;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.Peer;
import org.sallyport.sipapp.lab.User;

/** Several nodes. The tests share them, and run in order, since a boot is dear. */
@OwnServer
@Order(3)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class ClusterIT extends ClusterLinks {
  @Test
  @Order(1)
  void phonesOnDifferentNodesCallEachOther() {
    User carol = cluster.register(b, b);

    // Each S-CSCF knows of a registration by the time that its 200 has come.
    assertThat(List.of(b, c)).allMatch(node -> node.api().status().registrations() == 3);
    alice.call(carol).calleeHangsUp();
    carol.call(alice).calleeHangsUp();
    bob.call(alice).callerHangsUp();
    assertThat(a.api().sas().sets()).extracting(SaListing.Row::impi).containsExactly(alice.impi());
  }

  @Test
  @Order(2)
  void aNodeOpensAndAnswersOnlyWhatItsRolesHave() {
    assertThat(c.runThere("ss", "-Hlntu").ok().lines().map(line -> line.split(" +")[4]))
        .map(socket -> socket.replaceAll("\\[::ffff:(.*)\\]", "$1"))
        .filteredOn(socket -> !socket.matches(".*:(8080|9990)"))
        .containsOnly(name(c) + ":6060", name(c) + ":3868", name(c) + ":7600");
    assertThat(c.api().status().serving())
        .isEqualTo(Map.of("scscf", true, "hss", true, "database", true));
    assertThat(c.api().status().backend().name()).isEqualTo("none");
    assertThat(cluster.nodes())
        .extracting(node -> node.api().why(alice.impi()).verdict().code())
        .containsOnly("registered");
    assertThat(c.api().why(alice.impi()).verdict().sentence()).contains(name(a));
    assertThatThrownBy(() -> a.api().deregister(alice.impi()))
        .hasMessageContainingAll("scscf", name(b), name(c));
    assertThatThrownBy(() -> b.api().removeSubscriber(alice.impi()))
        .hasMessageContainingAll("hss", name(a), name(c));
    assertThat(Child.run(Lab.LAUNCHER, "status", "--data=" + b.data()).ok())
        .containsPattern("Roles +pcscf, scscf")
        .containsPattern("Node " + name(c) + " +scscf, hss");
  }

  @Test
  @Order(2)
  void theDefaultCriteriaReachEveryScscfAndARequestMayComeBackToAnother() throws IOException {
    try (Peer server = new Peer(Cluster.SERVER, 0);
        Socket toB = new Socket(b.core(), 6060, Cluster.SERVER, 0)) {
      byte[] file =
          """
    <InitialFilterCriteria><Priority>1</Priority><TriggerPoint><ConditionTypeCNF>0</ConditionTypeCNF>
    <SPT><Group>0</Group><Method>MESSAGE</Method></SPT><SPT><Group>0</Group><SessionCase>0</SessionCase></SPT>
    </TriggerPoint><ApplicationServer><ServerName>sip:%s</ServerName></ApplicationServer></InitialFilterCriteria>
    """
              .formatted(server.hostPort())
              .getBytes(StandardCharsets.UTF_8);
      assertThatThrownBy(() -> b.api().setCriteria(Optional.empty(), file))
          .hasMessageContaining(name(a));
      assertThat(a.api().setCriteria(Optional.empty(), file).missed()).isZero();
      assertThat(b.api().criteria(Optional.of(alice.impi())).criteria()).hasSize(1);

      CompletableFuture<SipMessage> sent =
          CompletableFuture.supplyAsync(() -> alice.phone().message(bob.tel(), "by way of b"));
      SipMessage request = server.next();
      server.reply(request.response(202).withToTag("server"));
      assertThat(sent.join().status()).isEqualTo(202);
      assertThat(request.values("Route").get(1)).contains(name(c));
      toB.getOutputStream()
          .write(
              server
                  .stamped(request.without("Route").plus("Route", request.values("Route").get(1)))
                  .bytes());
      assertThat(bob.phone().awaitMessage().body()).isEqualTo("by way of b");
    } finally {
      assertThat(c.api().removeCriteria(Optional.empty()).missed()).isZero();
    }
    alice.reach(bob);
  }

  @Test
  @Order(3)
  void aMessageThatOneNodeStoredIsDeliveredAndReportedAtAnother() {
    User sender = cluster.register(cluster.subscriberOf(b), a, PhoneConfig::sms);
    MadeUpSim absent = cluster.subscriberOf(c);
    sender.phone().sendSms(absent.msisdn().toString(), "by way of the database", true);

    User recipient = cluster.register(absent, b, PhoneConfig::sms);

    assertThat(recipient.phone().awaitSms().text()).isEqualTo("by way of the database");
    assertThat(sender.phone().awaitSms().status()).hasValue(0);
    sender.phone().deregister().orThrow();
    recipient.phone().deregister().orThrow();
  }

  @Test
  @Order(3)
  void twoHssNodesNeverIssueOneSqnTwice() {
    MadeUpSim sim = cluster.subscriberOf(b);
    Mar mar =
        Mar.aka(
            sim.imsi().impi(Lab.DOMAIN),
            sim.msisdn().sipImpu(Lab.DOMAIN),
            new ServerName("sip:scscf.test"));
    Milenage milenage = new Milenage(sim.k(), sim.opc());
    try (CxClient one = cx(a);
        CxClient other = cx(c)) {
      Lab.eventually(() -> assertThat(one.isConnected() && other.isConnected()).isTrue());
      List<Long> issued = new ArrayList<>();
      for (int round = 0; round < 10; round++) {
        IntStream.range(0, 20)
            .mapToObj(turn -> (turn % 2 == 0 ? one : other).multimediaAuth(mar))
            .toList()
            .forEach(answer -> issued.add(sqn(answer.join().akaVector().orElseThrow(), milenage)));
      }

      assertThat(issued).hasSize(200).doesNotHaveDuplicates();
    }
  }

  @Test
  @Order(7)
  void aPhoneThatMovesLosesItsStateOnTheFirstPcscf() {
    User before = cluster.register(a, b);
    cluster.awaitSubscriptions(before, 1);

    User after = cluster.register(before.sim(), b, config -> config);

    alice.reach(after);
    Lab.eventually(
        () -> {
          assertThat(a.api().sas(after.impi()).sets()).isEmpty();
          assertThat(cluster.sql("SELECT node FROM sa_phone WHERE impi = '" + after.impi() + "'"))
              .isEqualTo(name(b));
        });
  }

  @Test
  @Order(8)
  void inASplitNoChangeIsLostAndAfterItAllAgree() throws IOException {
    User user = cluster.register(a, c);
    cluster.awaitSubscriptions(user, 1);
    String cut =
"""
table ip cut {
  chain cut {
    tcp flags & rst != 0 accept
    tcp dport 7600 reject with tcp reset
    tcp sport 7600 reject with tcp reset
  }
  chain in { type filter hook input priority 0; jump cut; }
  chain out { type filter hook output priority 0; jump cut; }
}
""";
    c.runThere("nft", "-f", Files.writeString(Lab.newFile(".nft"), cut).toString()).ok();
    try {
      cluster.awaitView(a, b);
      cluster.awaitView(c);

      // b adds a subscription; c, which is told of nothing, must keep it and use it.
      user.subscribe();
      assertThat(notifier(user)).contains(name(b));
      c.api().reauthenticate(user.impi());
      assertThat(event(user)).isEqualTo("shortened");
      assertThat(notifier(user)).contains(name(c));

      // And b must not undo that.
      assertThat(user.subscribe().version()).isEqualTo(2);
      assertThat(cluster.sql("SELECT spent FROM registration WHERE impi = '" + user.impi() + "'"))
          .isEqualTo("t");
    } finally {
      c.runThere("nft", "delete table ip cut").ok();
    }
    cluster.awaitView(a, b, c);
    cluster.register(b, c).reach(alice);
    assertThat(b.api().status().registrations()).isEqualTo(c.api().status().registrations());
  }

  @Test
  @Order(9)
  void whenAnScscfIsKilledTheOtherServesItsPhones() {
    User removed = cluster.register(b, c);
    User leaving = cluster.register(a, c);
    List.of(alice, removed).forEach(User::subscribe);
    User.Conversation first = alice.call(bob);
    User.Conversation second = alice.call(bob);
    User brief =
        cluster.register(cluster.subscriberOf(c), a, phone -> phone.expiry(Duration.ofSeconds(6)));
    brief.subscribe();

    c.kill();

    // At once: no node need have noticed yet.
    first.callerHangsUp();
    second.calleeHangsUp();
    cluster.awaitView(a, b);
    alice.call(bob).callerHangsUp();
    bob.call(alice).callerHangsUp();
    assertThat(alice.subscribe().version()).isEqualTo(1);

    assertThat(event(brief)).isEqualTo("expired");
    assertThat(notifier(brief)).contains(name(b));
    a.api().removeSubscriber(removed.impi());
    assertThat(event(removed)).isEqualTo("rejected");
    leaving.phone().deregister().orThrow();
    Lab.eventually(
        () ->
            assertThat(a.api().subscribers())
                .filteredOn(row -> Set.of(brief.impi(), leaving.impi()).contains(row.impi()))
                .hasSize(2)
                .noneMatch(Subscriber::registered));

    alice.register();
    assertThat(alice.current().number()).as("the refresh was not challenged").isEqualTo(1);
    assertThat(Cluster.serviceRoute(alice)).contains(name(b));
  }

  @Test
  @Order(10)
  void anScscfThatComesBackCatchesUpAndAPcscfKeepsToItsOwnRows() {
    User meanwhile = cluster.register(a, b);
    User plain =
        cluster.register(
            cluster.subscriberOf(b), a, phone -> phone.access(AccessMechanism.AKA_UNPROTECTED));
    User stale = cluster.register(b, b);
    long registered = b.api().status().registrations();
    cluster.start(c);
    assertThat(c.api().status().registrations()).isEqualTo(registered);

    b.kill();
    cluster.awaitView(a, c);
    meanwhile.call(alice).calleeHangsUp();
    User moved = cluster.register(stale.sim(), a, config -> config);
    String rowsOfA =
        "SELECT impi FROM (SELECT node, impi FROM sa_phone UNION SELECT node, impi FROM association)"
            + " AS phones WHERE node = '"
            + name(a)
            + "'";
    // a has no S-CSCF of its own to compare with, and b's S-CSCF holds a's phones too.
    a.kill();
    cluster.start(a, b);

    assertThat(cluster.sql(rowsOfA)).contains(alice.impi(), plain.impi(), moved.impi());
    assertThat(b.api().sas(alice.impi()).sets()).isEmpty();
    bob.reach(plain);
    bob.reach(moved);
    assertThat(b.api().sas(stale.impi()).sets())
        .as("it moved while b was down")
        .allMatch(set -> set.state().equals("retired"));
    alice.reach(bob);
  }

  private static CxClient cx(Machine hss) {
    return CxClient.start(
        new CxClient.Options(
            new DiameterIdentity("scscf.test", Lab.DOMAIN),
            Machine.TESTS_ON_CORE,
            new InetSocketAddress(hss.core(), 3868),
            Lab.PATIENCE),
        null);
  }

  /** AUTN begins with SQN xor AK. */
  private static long sqn(AuthenticationVector vector, Milenage milenage) {
    return new BigInteger(1, Arrays.copyOf(vector.autn().bytes(), 6))
        .xor(new BigInteger(1, milenage.f5(vector.rand())))
        .longValueExact();
  }

  private static String event(User user) {
    return user.phone().awaitNotification().identities().get(0).contacts().get(0).event();
  }

  private static String notifier(User user) {
    return user.received(it -> it.isRequest("NOTIFY")).message().header("Contact").orElseThrow();
  }
}
