package org.sallyport.core.sa;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.sallyport.core.esp.SaId;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Transport;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.secagree.SaEnd;

/**
 * Phones and the P-CSCF's table over a network that loses, repeats and reorders, with a clock that
 * jumps and a back end and a store that fail. What a set may carry is worked out here from the
 * messages that were really exchanged, and held against what the table allows.
 */
final class Simulation {
  private static final double LOSS = 0.1;
  private static final double DUPLICATION = 0.1;
  private static final double FAULTS = 0.05;

  final Map<String, Integer> happened = new TreeMap<>();
  private final Random random;
  private final World world;
  private final List<SimulatedPhone> phones =
      IntStream.range(0, 6).mapToObj(SimulatedPhone::new).toList();
  private final List<Runnable> inFlight = new ArrayList<>();
  private final List<Runnable> insideCore = new ArrayList<>();
  private final Map<SaSet, ContactKey> owners = new HashMap<>();

  /**
   * For each contact, the sets that may carry service: the latest, and the one that SM1 came on.
   */
  private final Map<ContactKey, Set<SaSet>> entitled = new HashMap<>();

  private final Map<SaSet, Instant> lifetimes = new HashMap<>();

  Simulation(long seed) {
    random = new Random(seed);
    world = new World(random);
    world.backendFails = () -> random.nextDouble() < FAULTS;
    world.storeFails = () -> random.nextDouble() < FAULTS;
  }

  void step() {
    int choice = random.nextInt(100);
    SimulatedPhone phone = any(phones);
    if (choice < 40) {
      runOneOf(inFlight);
    } else if (choice < 70) {
      runOneOf(insideCore);
    } else if (choice < 78) {
      sendSm1(phone);
    } else if (choice < 92) {
      sendRequest(phone);
    } else if (choice < 97) {
      world.pass(
          any(
              List.of(
                  Duration.ofMillis(300),
                  Duration.ofSeconds(2),
                  Duration.ofSeconds(20),
                  Duration.ofMinutes(3))));
    } else {
      upheaval(phone);
    }
    checkInvariants();
  }

  void endAndCheckForLeaks() {
    world.backendFails = () -> false;
    world.storeFails = () -> false;
    world.pass(Duration.ofDays(2));
    world.pass(Duration.ofMinutes(1));
    assertThat(world.table.isEmpty()).as("the table is empty").isTrue();
    assertThat(world.installed).isEmpty();
    assertThat(world.stored).isEmpty();
  }

  private void upheaval(SimulatedPhone phone) {
    switch (random.nextInt(8)) {
      case 0 -> world.pass(Duration.ofHours(random.nextInt(1, 4)));
      case 1 -> world.pass(Duration.ofSeconds(-random.nextInt(1, 60)));
      case 2, 3 -> phone.moveTo(Addresses.parse("198.51.100." + random.nextInt(1, 5)));
      case 4, 5 -> {
        world.table.deregistered(phone.contact);
        entitled.remove(phone.contact);
      }
      case 6 -> send(() -> arrival(phone.current).ifPresent(set -> deregister(phone, set)));
      default -> restart();
    }
  }

  /** A change that could not be stored is undone by a crash, so what is stored rules afterwards. */
  private void restart() {
    insideCore.clear();
    lifetimes.clear();
    world.restart();
    entitled.clear();
    world.stored.forEach(
        (contact, phone) ->
            entitled.put(
                contact,
                new HashSet<>(phone.sets().stream().map(SaStore.StoredSet::set).toList())));
    count("restart");
  }

  private void deregister(SimulatedPhone phone, SaSetEntry on) {
    if (on.carriesService()) {
      world.table.deregistered(on, world.identitySet("user", Duration.ZERO));
      entitled.remove(phone.contact);
    }
  }

  private void sendSm1(SimulatedPhone phone) {
    SaSet on = random.nextInt(4) == 0 ? null : phone.current;
    // Some phones offer what they, or a neighbour at their address, have offered before.
    List<SaSet> earlier = any(phones).ever;
    SaEnd end = earlier.isEmpty() || random.nextInt(6) > 0 ? world.newEnd() : any(earlier).ue();
    InetAddress address = phone.address;
    send(
        () -> {
          Optional<SaSetEntry> set = arrival(on).filter(SaSetEntry::carriesService);
          if (on == null || set.isPresent()) {
            set.ifPresent(world.table::used);
            Proposal proposal = world.proposal(phone.contact, address, end, set.orElse(null));
            transaction(set, () -> answerSm1(phone, proposal));
          }
        });
  }

  private void answerSm1(SimulatedPhone phone, Proposal proposal) {
    try {
      if (proposal.protectedBy() != null && random.nextBoolean()) {
        world.registered(
            proposal.protectedBy(), world.identitySet("user", lifetime()), Transport.UDP);
        count("refresh");
        return;
      }
      SaSet set = world.challenge(proposal).set();
      owners.put(set, phone.contact);
      send(
          () -> {
            phone.challenged(set);
            send(
                () ->
                    arrival(set)
                        .filter(entry -> entry.state() == SaSetState.TEMPORARY)
                        .ifPresent(entry -> sm7(phone, entry, proposal)));
          });
    } catch (Refusal refusal) {
      count(refusal.reason().code());
    }
  }

  private void sm7(SimulatedPhone phone, SaSetEntry entry, Proposal sm1) {
    world.table.answered(entry);
    transaction(
        Optional.of(entry),
        () -> {
          boolean first = entry.state() == SaSetState.TEMPORARY;
          try {
            if (random.nextInt(8) == 0) {
              throw new Refusal(CoreReason.WRONG_RESPONSE, "");
            }
            if (random.nextBoolean()) {
              entry.expectNotifyToPredecessor();
            }
            world.registered(entry, world.identitySet("user", lifetime()), Transport.UDP);
            assertThat(first || entitled.get(phone.contact).contains(entry.set()))
                .as("a 200 on a set that had ended")
                .isTrue();
            if (first) {
              authenticated(phone, entry, sm1);
            }
          } catch (Refusal refusal) {
            world.table.failed(entry);
            count(refusal.reason().code());
          }
        });
  }

  private void authenticated(SimulatedPhone phone, SaSetEntry entry, Proposal sm1) {
    assertThat(world.isStored(entry.set())).as("stored before its 200").isTrue();
    Set<SaSet> sets = new HashSet<>(Set.of(entry.set()));
    if (sm1.protectedBy() != null
        && entitled.getOrDefault(phone.contact, Set.of()).contains(sm1.protectedBy().set())) {
      sets.add(sm1.protectedBy().set());
    }
    entitled.put(phone.contact, sets);
    count(sets.size() == 1 ? "registration" : "replacement");
    send(() -> phone.accepted(entry.set()));
  }

  private void sendRequest(SimulatedPhone phone) {
    SaSet on = phone.ever.isEmpty() || random.nextBoolean() ? phone.current : any(phone.ever);
    send(
        () ->
            arrival(on)
                .ifPresent(
                    entry -> {
                      count(entry.carriesService() ? "request accepted" : "request discarded");
                      if (entry.carriesService()) {
                        assertThat(entry.ueContext().orElseThrow().contactKey())
                            .isEqualTo(phone.contact);
                        world.table.used(entry);
                        if (entry.state() == SaSetState.CURRENT) {
                          entitled.put(phone.contact, Set.of(on));
                        }
                        transaction(Optional.of(entry), () -> {});
                      }
                    }));
  }

  /** ESP lets a packet in only if its SA is installed. The table knows it by its ports alone. */
  private Optional<SaSetEntry> arrival(SaSet sentOn) {
    if (sentOn == null || !world.installed.containsValue(sentOn)) {
      return Optional.empty();
    }
    Optional<SaSetEntry> found =
        world.table.find(
            sentOn.ue().portC().at(sentOn.ueAddress()), sentOn.pcscf().portS().at(World.PCSCF));
    found.ifPresent(
        entry -> assertThat(entry.set()).as("the set that the ports name").isEqualTo(sentOn));
    return found;
  }

  private void transaction(Optional<SaSetEntry> on, Runnable answer) {
    on.ifPresent(world.table::transactionBegan);
    insideCore.add(
        () -> {
          answer.run();
          on.ifPresent(world.table::transactionEnded);
        });
  }

  private void checkInvariants() {
    List<SaSetEntry> entries = world.table.entries();
    List<SaSetEntry> visited = new ArrayList<>();
    world.table.forEach(visited::add);
    assertThat(visited).isEqualTo(entries).hasSize(world.table.size());
    Set<SaId> listed =
        entries.stream().flatMap(entry -> entry.set().ids().stream()).collect(Collectors.toSet());
    assertThat(world.installed.keySet().equals(listed))
        .as("the back end and the table agree")
        .isTrue();
    assertThat(world.table.ids().equals(listed)).as("the SPI pool and the table agree").isTrue();
    Map<ContactKey, Long> inbound =
        world.installed.entrySet().stream()
            .filter(sa -> sa.getKey().destination().equals(World.PCSCF))
            .collect(Collectors.groupingBy(sa -> owners.get(sa.getValue()), Collectors.counting()));
    assertThat(inbound.values())
        .allMatch(count -> count <= 6, "at most six SAs per direction and contact");
    if (inbound.containsValue(6L)) {
      count("three sets");
    }
    for (SaSetEntry entry : entries) {
      if (entry.carriesService()) {
        assertThat(entitled.getOrDefault(entry.contactKey(), Set.of()).contains(entry.set()))
            .as("%s may serve", entry)
            .isTrue();
        assertThat(entry.expires())
            .isAfter(world.now)
            .isAfterOrEqualTo(lifetimes.getOrDefault(entry.set(), Instant.MIN));
        lifetimes.put(entry.set(), entry.expires());
      }
    }
  }

  private void send(Runnable delivery) {
    if (random.nextDouble() >= LOSS) {
      inFlight.add(delivery);
    }
    if (random.nextDouble() < DUPLICATION) {
      inFlight.add(delivery);
    }
  }

  private void runOneOf(List<Runnable> waiting) {
    if (!waiting.isEmpty()) {
      waiting.remove(random.nextInt(waiting.size())).run();
    }
  }

  private Duration lifetime() {
    return Duration.ofSeconds(random.nextInt(60, 7200));
  }

  private <T> T any(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private void count(String event) {
    happened.merge(event, 1, Integer::sum);
  }
}
