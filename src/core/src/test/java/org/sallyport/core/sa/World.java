package org.sallyport.core.sa;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BooleanSupplier;
import java.util.random.RandomGenerator;
import org.sallyport.core.access.RegisteredIdentitySet;
import org.sallyport.core.access.StoreWriter;
import org.sallyport.core.aka.Ck;
import org.sallyport.core.aka.Ik;
import org.sallyport.core.aka.SessionKeys;
import org.sallyport.core.concurrent.Sync;
import org.sallyport.core.esp.SaId;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.ClientPort;
import org.sallyport.core.net.EncapsulationPort;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.ServerPort;
import org.sallyport.core.net.Transport;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.sa.SaStore.StoredPhone;
import org.sallyport.core.sa.SaStore.StoredSet;
import org.sallyport.core.secagree.IpsecOffer;
import org.sallyport.core.secagree.KeptOffer;
import org.sallyport.core.secagree.Mechanism;
import org.sallyport.core.secagree.MechanismList;
import org.sallyport.core.secagree.SaEnd;
import org.sallyport.core.secagree.Spi;
import org.sallyport.core.secagree.Transform;
import org.sallyport.core.settings.Settings;

/** An SA table with a clock, a back end and a store that a test controls. */
final class World implements SaBackend, SaStore {
  static final InetAddress PCSCF = Addresses.parse("192.0.2.1");
  static final Duration HOUR = Duration.ofHours(1);

  Settings settings = Settings.of(Map.of("release5", "true"));
  final Map<SaId, SaSet> installed = new HashMap<>();
  final Map<ContactKey, StoredPhone> stored = new HashMap<>();
  final Set<SaSet> left = new HashSet<>();
  final Set<SaSet> suspended = new HashSet<>();
  final List<String> reasons = new ArrayList<>();
  final RandomGenerator random;
  Instant now = Instant.parse("2030-01-01T00:00:00Z");
  BooleanSupplier backendFails = () -> false;
  BooleanSupplier storeFails = () -> false;
  CompletableFuture<Void> disk = Sync.NOT_NEEDED.start();
  InboundTraffic inboundTraffic = InboundTraffic.NOTHING;
  Optional<EncapsulationPort> natPort = Optional.empty();
  SaTable table;
  private int serial = 10_000;

  World(RandomGenerator random) {
    this.random = random;
    table = newTable();
  }

  /** Loses the memory, as a crash does. What is not stored is removed as an orphan. */
  void restart() {
    table = newTable();
    installed.values().removeIf(set -> !isStored(set) || left.contains(set));
    for (StoredPhone phone : List.copyOf(stored.values())) {
      List<StoredSet> resumed =
          phone.sets().stream().filter(one -> installed.containsValue(one.set())).toList();
      if (resumed.isEmpty()) {
        stored.remove(phone.ueContext().contactKey());
      } else {
        table.restore(new StoredPhone(phone.ueContext(), resumed));
      }
    }
  }

  boolean isStored(SaSet set) {
    return stored.values().stream()
        .flatMap(phone -> phone.sets().stream())
        .anyMatch(one -> one.set().equals(set));
  }

  void pass(Duration time) {
    now = now.plus(time);
    table.sweep();
  }

  /** SPIs and a client port that nobody has offered yet. */
  SaEnd newEnd() {
    serial++;
    return new SaEnd(
        new Spi(2L * serial),
        new Spi(2L * serial + 1),
        new ClientPort(serial),
        new ServerPort(7000));
  }

  Proposal proposal(Impi impi, InetAddress address, SaEnd end, SaSetEntry protectedBy) {
    return proposal(ContactKey.of(impi), address, end, protectedBy);
  }

  Proposal proposal(ContactKey contact, InetAddress address, SaEnd end, SaSetEntry protectedBy) {
    return new Proposal(
        contact,
        new Flow(
            Transport.UDP,
            new InetSocketAddress(PCSCF, 5060),
            new InetSocketAddress(address, 5060)),
        KeptOffer.of(new MechanismList(List.of(Mechanism.ipsec(Transform.SHA1_AES, end)))),
        new IpsecOffer(Transform.SHA1_AES, end, 0),
        protectedBy);
  }

  SaSetEntry challenge(Proposal proposal) throws Refusal {
    table.check(proposal);
    return table.challenge(
        proposal, new SessionKeys(new Ck(new byte[16]), new Ik(new byte[16])), "nonce" + serial++);
  }

  RegisteredIdentitySet identitySet(String identity, Duration lifetime) {
    Impu impu = new Impu("sip:" + identity + "@example.org");
    return new RegisteredIdentitySet(
        impu, List.of(impu), List.of("<sip:orig@192.0.2.2;lr>"), now.plus(lifetime));
  }

  @Override
  public void install(SaSet set) throws Failure {
    if (backendFails.getAsBoolean()) {
      throw new Failure("It lacks CAP_NET_ADMIN.", null);
    }
    for (SaId id : set.ids()) {
      assertThat(installed.put(id, set)).as("the SA that had %s", id).isNull();
    }
  }

  @Override
  public void remove(SaSet set) throws Failure {
    if (backendFails.getAsBoolean()) {
      throw new Failure("It is busy.", null);
    }
    set.ids().forEach(installed::remove);
  }

  @Override
  public void suspend(SaSet set) throws Failure {
    remove(set);
    suspended.add(set);
  }

  @Override
  public boolean resume(SaSet set) throws Failure {
    install(set);
    return suspended.remove(set);
  }

  @Override
  public void discard(SaSet set) {
    suspended.remove(set);
  }

  @Override
  public void leave(SaSet set) {
    left.add(set);
  }

  @Override
  public Optional<EncapsulationPort> natPort(SaSet set) {
    return natPort;
  }

  @Override
  public InboundTraffic inboundTraffic(SaSet set) {
    return inboundTraffic;
  }

  @Override
  public void save(StoredPhone phone) {
    failStoreIfDue();
    stored.put(phone.ueContext().contactKey(), phone);
  }

  @Override
  public CompletableFuture<Void> sync() {
    return disk;
  }

  /** This store never waits, so the outcome is there at once. */
  void registered(SaSetEntry on, RegisteredIdentitySet identitySet, Transport transport)
      throws Refusal {
    try {
      table.registered(on, identitySet, transport).join();
    } catch (CompletionException e) {
      throw Refusal.within(e);
    }
  }

  @Override
  public void delete(ContactKey key) {
    failStoreIfDue();
    stored.remove(key);
  }

  private void failStoreIfDue() {
    if (storeFails.getAsBoolean()) {
      throw new IllegalStateException("the disk is full");
    }
  }

  private SaTable newTable() {
    return new SaTable(
        new SaTableDependencies(
            () -> settings,
            () -> now,
            random,
            this,
            this,
            new StoreWriter(Runnable::run),
            (who, why) -> reasons.add(why.reason().code())));
  }
}
