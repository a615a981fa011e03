package org.sallyport.core.sa;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sallyport.core.access.FlowToken;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.ClientPort;
import org.sallyport.core.net.ServerPort;
import org.sallyport.core.net.Transport;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.secagree.SaEnd;
import org.sallyport.core.secagree.Spi;

/** The rules of TS 33.203 7.4.2a, on a clock that the test moves. */
class SaTableTest {
  private static final Impi ALICE = new Impi("alice@example.org");
  private static final InetAddress ADDRESS = Addresses.parse("198.51.100.1");
  private static final Duration GRACE = Duration.ofSeconds(30);
  private static final Duration TICK = Duration.ofMillis(1);

  private final World world = new World(new Random(1));
  private final SaTable table = world.table;

  @ParameterizedTest
  @CsvSource({
    "NOTHING, no-esp-arrived",
    "ONLY_BAD_ESP, esp-integrity-failed",
    "GOOD_ESP, challenge-unanswered"
  })
  void aTemporarySetLastsFourMinutesAndItsSilenceIsExplained(
      SaBackend.InboundTraffic inboundTraffic, String reason) throws Refusal {
    world.inboundTraffic = inboundTraffic;
    SaSetEntry temporary = challenge(null);

    world.pass(Duration.ofMinutes(4).minus(TICK));
    assertInstalled(temporary);
    world.pass(TICK);

    assertInstalled();
    assertThat(world.reasons).containsExactly(reason);
    assertThat(table.isEmpty()).isTrue();
  }

  @Test
  void aSetOutlivesItsRegistrationByTheGraceAndNoMore() throws Refusal {
    SaSetEntry set = register(null, World.HOUR);

    world.pass(World.HOUR.plus(GRACE).minus(TICK));
    assertInstalled(set);
    world.pass(TICK);

    assertInstalled();
    assertThat(world.stored).isEmpty();
  }

  @Test
  void ourSpisAvoidEverySpiOfThePhone() throws Refusal {
    SaEnd end = new SaEnd(new Spi(300), new Spi(301), new ClientPort(7001), new ServerPort(7002));
    Iterator<Long> draws = List.of(300L, 301L, 400L, 400L, 301L, 401L).iterator();
    World rigged =
        new World(
            new Random(1) {
              @Override
              public long nextLong(long origin, long bound) {
                return draws.next();
              }
            });

    SaEnd ours = rigged.challenge(rigged.proposal(ALICE, ADDRESS, end, null)).set().pcscf();

    assertThat(List.of(ours.spiS().value(), ours.spiC().value())).containsExactly(400L, 401L);
  }

  @Test
  void theOldSetServesUntilItHasOnlyAShortTimeLeft() throws Refusal {
    SaSetEntry old = register(null, World.HOUR);
    SaSetEntry next = register(old, World.HOUR.multipliedBy(2));

    world.pass(World.HOUR);
    assertThat(table.outbound(flowToken(next))).contains(old);
    world.pass(GRACE.dividedBy(2));
    assertThat(table.outbound(flowToken(next))).contains(next);
    world.pass(UeSaSets.LINGER);

    assertInstalled(next);
  }

  @Test
  void aPendingTransactionHoldsTheOldSetButNotBeyondItsLifetime() throws Refusal {
    SaSetEntry old = register(null, World.HOUR);
    table.transactionBegan(old);
    SaSetEntry next = register(old, World.HOUR.multipliedBy(2));
    table.used(next);

    world.pass(World.HOUR.plus(GRACE).minus(TICK));
    assertInstalled(old, next);
    assertThat(old.carriesService()).isFalse();
    world.pass(TICK);

    assertInstalled(next);
  }

  @Test
  void onlyTheSetThatProtectedSm1IsKept() throws Refusal {
    SaSetEntry first = register(null, World.HOUR);
    SaSetEntry unused = register(first, World.HOUR);
    SaSetEntry third = challenge(first);
    assertInstalled(first, unused, third);

    world.registered(third, world.identitySet("alice", World.HOUR), Transport.UDP);

    assertInstalled(first, third);
    assertThat(table.outbound(flowToken(third))).contains(first);
  }

  @Test
  void aFourthSetPushesOutTheRetiredOne() throws Refusal {
    SaSetEntry first = register(null, World.HOUR);
    SaSetEntry second = register(first, World.HOUR);
    table.transactionBegan(first);
    table.used(second);
    SaSetEntry failed = challenge(second);
    table.failed(failed);
    assertInstalled(first, second, failed);

    SaSetEntry fourth = challenge(second);

    assertInstalled(second, failed, fourth);
  }

  @Test
  void theSasGoWithTheLastOfTwoImplicitSets() throws Refusal {
    SaSetEntry set = register(null, World.HOUR);
    world.registered(set, world.identitySet("office", World.HOUR), Transport.UDP);

    table.deregistered(set, world.identitySet("alice", Duration.ZERO));
    world.pass(UeSaSets.RETIRED_LIMIT);
    assertInstalled(set);
    table.deregistered(set, world.identitySet("office", Duration.ZERO));
    world.pass(UeSaSets.LINGER);

    assertInstalled();
  }

  @Test
  void aNotifyThatOvertakesThe200LeavesTheSasUntilThatIsSent() throws Refusal {
    SaSetEntry set = register(null, World.HOUR);
    table.transactionBegan(set);

    table.revise(
        ContactKey.of(ALICE),
        phone -> phone.revised(List.of(), world.identitySet("alice", World.HOUR).associated()));
    world.pass(UeSaSets.LINGER.multipliedBy(2));
    assertInstalled(set);
    assertThat(table.outbound(flowToken(set))).isEmpty();

    table.transactionEnded(set);
    world.pass(UeSaSets.LINGER);
    assertInstalled();
  }

  @Test
  void aBackEndThatRefusesLeavesNothingAndIsQuoted() {
    world.backendFails = () -> true;

    Refusal refusal = catchThrowableOfType(Refusal.class, () -> challenge(null));

    assertThat(refusal.reason().status()).isEqualTo(503);
    assertThat(refusal.text()).contains("CAP_NET_ADMIN");
    assertThat(refusal.headers()).containsKey("Retry-After");
    assertThat(table.isEmpty()).isTrue();
  }

  @Test
  void aStoreThatHangsHoldsUpNoCallOfThePhone() throws Refusal {
    SaSetEntry current = register(null, World.HOUR);
    List<Optional<SaSetEntry>> seen = new ArrayList<>();
    world.storeFails =
        () ->
            !seen.add(
                CompletableFuture.supplyAsync(() -> table.outbound(flowToken(current)))
                    .orTimeout(30, TimeUnit.SECONDS)
                    .join());

    world.registered(current, world.identitySet("alice", World.HOUR), Transport.UDP);

    assertThat(seen).containsExactly(Optional.of(current));
  }

  @Test
  void aSetThatEndsWhileItIsBeingStoredIsNotLeftInTheStore() throws Refusal {
    SaSetEntry temporary = challenge(null);
    world.storeFails =
        () -> {
          table.failed(temporary);
          return false;
        };

    assertThatThrownBy(
            () ->
                world.registered(temporary, world.identitySet("alice", World.HOUR), Transport.UDP))
        .isInstanceOf(Refusal.class);

    assertThat(world.stored).isEmpty();
  }

  @Test
  void whatCannotBeStoredIsNotEstablished() throws Refusal {
    SaSetEntry old = register(null, World.HOUR);
    SaSetEntry next = challenge(old);
    world.storeFails = () -> true;

    assertThatThrownBy(
            () -> world.registered(next, world.identitySet("alice", World.HOUR), Transport.UDP))
        .isInstanceOf(Refusal.class);

    assertThat(next.carriesService()).isFalse();
    assertThat(table.outbound(flowToken(old))).contains(old);
  }

  @Test
  void aRelease5PairTakesOnlyTheLifetimeOfItsOwnRegistration() throws Refusal {
    SaSetEntry old = register(null, World.HOUR);
    Spi spi = new Spi(Spi.TOP_BIT + 5);
    SaSetEntry pair =
        world.challenge(
            world.proposal(
                ALICE,
                ADDRESS,
                new SaEnd(spi, spi, new ClientPort(8000), new ServerPort(8000)),
                old));
    table.answered(pair);
    assertThat(pair.carriesService()).as("from SM7 on").isTrue();

    world.registered(pair, world.identitySet("alice", Duration.ofMinutes(1)), Transport.UDP);

    assertInstalled(pair);
    assertThat(pair.expires()).isEqualTo(world.now.plusSeconds(90));
  }

  @Test
  void anUnreachableSetMakesWayOnlyForAsLongAsTheChallengeLasts() throws Refusal {
    SaSetEntry old = register(null, World.HOUR);
    Proposal same = world.proposal(new Impi("bob@example.org"), ADDRESS, old.set().ue(), null);
    assertThat(table.blockers(same)).containsExactly(old);

    table.markUnreachable(old);
    SaSetEntry temporary = world.challenge(same);
    world.pass(Duration.ofSeconds(31));
    assertThat(world.installed.values()).containsOnly(temporary.set());

    world.pass(Duration.ofSeconds(1));
    world.pass(Duration.ofSeconds(1));
    assertInstalled(old);
    assertThat(table.blockers(same)).containsExactly(old);
  }

  @Test
  void aSetThatIsUsedAfterItsProbeKeepsItsPlace() throws Refusal {
    SaSetEntry old = register(null, World.HOUR);
    table.markUnreachable(old);
    table.used(old);

    assertThatThrownBy(() -> world.challenge(world.proposal(ALICE, ADDRESS, old.set().ue(), null)))
        .hasMessageContaining("has an SA");
    assertInstalled(old);
  }

  @ParameterizedTest
  @CsvSource({"alice@example.org, 0", "bob@example.org, 1"})
  void aSuspendedSetEndsWhenTheNewcomerAuthenticates(Impi newcomer, int reports) throws Refusal {
    SaSetEntry old = register(null, World.HOUR);
    List<UeContext> displaced = new ArrayList<>();
    table.onDisplaced(displaced::add);
    table.markUnreachable(old);
    SaSetEntry next = world.challenge(world.proposal(newcomer, ADDRESS, old.set().ue(), null));

    world.registered(next, world.identitySet("new", World.HOUR), Transport.UDP);
    world.pass(Duration.ofSeconds(1));

    assertInstalled(next);
    assertThat(world.suspended).isEmpty();
    assertThat(world.stored).containsOnlyKeys(ContactKey.of(newcomer));
    assertThat(displaced).hasSize(reports);
  }

  private SaSetEntry challenge(SaSetEntry protectedBy) throws Refusal {
    return world.challenge(world.proposal(ALICE, ADDRESS, world.newEnd(), protectedBy));
  }

  private SaSetEntry register(SaSetEntry protectedBy, Duration lifetime) throws Refusal {
    SaSetEntry set = challenge(protectedBy);
    world.registered(set, world.identitySet("alice", lifetime), Transport.UDP);
    return set;
  }

  private static FlowToken flowToken(SaSetEntry set) {
    return set.ueContext().orElseThrow().flowToken();
  }

  @Test
  void aSetIsNotCurrentBeforeTheDiskHasIt() throws Refusal {
    SaSetEntry temporary = challenge(null);
    world.disk = new CompletableFuture<>();

    CompletableFuture<Void> registered =
        table.registered(temporary, world.identitySet("alice", World.HOUR), Transport.UDP);

    assertThat(registered).isNotDone();
    assertThat(table.current().inOrder()).isEmpty();
    world.disk.complete(null);
    assertThat(registered).isCompleted();
    assertThat(table.current().inOrder()).containsExactly(temporary);
  }

  private void assertInstalled(SaSetEntry... sets) {
    assertThat(table.entries()).containsExactly(sets);
    assertThat(world.installed.keySet())
        .containsExactlyInAnyOrderElementsOf(
            Stream.of(sets).flatMap(set -> set.set().ids().stream()).toList());
  }
}
