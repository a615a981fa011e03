package org.sallyport.core.sa;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.access.RegisteredIdentitySet;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.aka.SessionKeys;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.ClientPort;
import org.sallyport.core.net.Transport;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.sa.SaStore.StoredPhone;
import org.sallyport.core.sa.SaStore.StoredSet;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;

/**
 * The SA sets of one contact, and the rules of TS 33.203 7.4.2a. The table locks it for each event.
 */
final class UeSaSets {
  /** Six SAs per direction (TS 33.203 7.1 rule 3). */
  static final int MAX_SETS = 3;

  /** A retired set outlasts its last transaction by this, so that TCP can acknowledge the end. */
  static final Duration LINGER = Duration.ofSeconds(1);

  /** Once de-registered, a phone may drop its SAs and leave our last NOTIFY unanswered. */
  static final Duration RETIRED_LIMIT = Duration.ofSeconds(5);

  private static final Duration RETRY = Duration.ofSeconds(1);

  final ContactKey contactKey;
  volatile @Nullable UeContext ueContext;
  private final Retirement retirement = new Retirement();

  private final SaTableDependencies dependencies;
  private final SpiPortAllocator allocator;
  private final List<SaSetEntry> sets = new ArrayList<>(MAX_SETS);
  private @Nullable ClientPort lastPortPc;
  private @Nullable Instant storeDue;
  private boolean unsaved;
  private @Nullable UeContext displaced;

  UeSaSets(ContactKey contactKey, SaTableDependencies dependencies, SpiPortAllocator allocator) {
    this.contactKey = contactKey;
    this.dependencies = dependencies;
    this.allocator = allocator;
  }

  void restore(StoredPhone stored) {
    ueContext = stored.ueContext();
    for (StoredSet set : stored.sets()) {
      SaSetEntry entry = new SaSetEntry(this, set.set(), set.state(), set.expires(), null);
      allocator.claim(entry);
      sets.add(entry);
    }
  }

  /** SM6 is about to be sent. */
  SaSetEntry challenge(Proposal proposal, SessionKeys keys, String nonce, Duration lifetime)
      throws Refusal {
    Settings settings = dependencies.settings().get();
    makeRoom(allocator.obstacles(proposal, settings));
    Instant now = dependencies.clock().instant();
    UeContext known = ueContext;
    UeContext next =
        known != null && in(SaSetState.CURRENT).isPresent()
            ? known
            : UeContext.fresh(contactKey, dependencies.random());
    SaSetEntry entry =
        allocator.allocate(
            proposal,
            settings,
            clientPorts(settings),
            dependencies.random(),
            ours ->
                new SaSetEntry(
                    this,
                    new SaSet(
                        proposal.ueAddress(),
                        proposal.offer().end(),
                        proposal.pcscfAddress(),
                        ours,
                        proposal.offer().transform(),
                        keys,
                        proposal.tunnel()),
                    SaSetState.TEMPORARY,
                    now.plus(lifetime),
                    new Negotiation(
                        proposal,
                        settings.securityPolicy().in(proposal.offer().mode()).securityServer(ours),
                        nonce,
                        next)));
    try {
      dependencies.backend().install(entry.set());
    } catch (SaBackend.Failure e) {
      allocator.release(entry);
      throw backendRefused(e.getMessage());
    }
    sets.add(entry);
    lastPortPc = entry.set().pcscf().portC();
    return entry;
  }

  private void makeRoom(Set<SaSetEntry> obstacles) throws Refusal {
    // TS 33.203 7.3.1.4: a new challenge ends any earlier registration procedure.
    in(SaSetState.TEMPORARY).ifPresent(this::giveUp);
    List.copyOf(sets).stream().filter(obstacles::contains).forEach(this::remove);
    if (sets.size() == MAX_SETS) {
      in(SaSetState.REMOVED).or(() -> in(SaSetState.RETIRED)).ifPresent(this::remove);
    }
    if (sets.size() == MAX_SETS || sets.stream().anyMatch(obstacles::contains)) {
      throw backendRefused("It has not removed an earlier set of this phone.");
    }
  }

  /** TS 33.203 7.4.0: port_pc changes with each authentication. */
  private List<ClientPort> clientPorts(Settings settings) {
    List<ClientPort> ports = new ArrayList<>(settings.get(SettingKeys.PORT_PC));
    Collections.rotate(ports, -1 - (lastPortPc == null ? -1 : ports.indexOf(lastPortPc)));
    sets.forEach(entry -> ports.remove(entry.set().pcscf().portC()));
    return ports;
  }

  /** TS 33.203 M.7.2: port_Uenc is stored with the set. */
  void learnNatPort(SaSetEntry entry) throws Refusal {
    try {
      entry.locate(
          dependencies
              .backend()
              .natPort(entry.set())
              .orElseThrow(
                  () ->
                      new Refusal(
                          AccessReason.NAT_PORT_UNKNOWN,
                          "The tunnel's packets do not come from "
                              + Addresses.text(entry.set().ueAddress())
                              + ", as the first REGISTER did. Have the NAT keep one public address for each phone.")));
    } catch (SaBackend.Failure e) {
      throw backendRefused(e.getMessage());
    }
  }

  /** What must be stored before a 200 goes for a REGISTER that came on this set. */
  StoredPhone toStore(SaSetEntry on, RegisteredIdentitySet identitySet, Transport transport)
      throws Refusal {
    return plan(on, identitySet, transport).stored();
  }

  /** That is stored. Other events may have come meanwhile. */
  void registered(
      SaSetEntry on, RegisteredIdentitySet identitySet, Transport transport, StoredPhone saved)
      throws Refusal {
    storeAfter(Duration.ZERO);
    boolean authenticates = on.state() == SaSetState.TEMPORARY;
    RegistrationPlan plan = plan(on, identitySet, transport);
    ueContext = plan.stored().ueContext();
    plan.target().establish(plan.stored().sets().get(0).expires());
    plan.kept().ifPresent(SaSetEntry::supersede);
    if (authenticates) {
      List.copyOf(sets).stream()
          .filter(other -> other != on && other != plan.kept().orElse(null))
          .forEach(other -> replace(other, on));
    }
    if (plan.stored().equals(saved)) {
      storeDue = null;
    }
  }

  /** It goes at once (TS 33.203 7.4.2a), unless a phone at another address is yet to be told. */
  private void replace(SaSetEntry other, SaSetEntry by) {
    if (by.tellsPredecessor()
        && other.isServing()
        && other.isInstalled()
        && !other.set().ueAddress().equals(by.set().ueAddress())) {
      Instant now = dependencies.clock().instant();
      dependencies.backend().leave(other.set());
      other.retire(now, now.plus(RETIRED_LIMIT));
    } else {
      remove(other);
    }
  }

  private RegistrationPlan plan(
      SaSetEntry on, RegisteredIdentitySet identitySet, Transport transport) throws Refusal {
    return RegistrationPlan.of(this, on, identitySet, transport, dependencies);
  }

  /** One implicit set has been de-registered. The SAs go with the last. */
  void deregistered(SaSetEntry on, RegisteredIdentitySet ended) {
    if (on.state() != SaSetState.REMOVED) {
      revise(known -> known.without(ended, dependencies.clock().instant()));
      failed(on);
    }
  }

  void revise(UnaryOperator<UeContext> change) {
    UeContext known = ueContext;
    UeContext after = known == null ? null : change.apply(known);
    if (after == null || after.identitySets().isEmpty()) {
      endRegistration();
    } else if (!after.equals(known)) {
      ueContext = after;
      storeDue = dependencies.clock().instant();
    }
  }

  /** A temporary set stays: the phone may be registering again already. */
  void endRegistration() {
    Instant now = dependencies.clock().instant();
    if (sets.stream().anyMatch(SaSetEntry::isServing)) {
      storeDue = now;
    }
    sets.stream()
        .filter(SaSetEntry::isAuthenticated)
        .forEach(entry -> retirement.retire(entry, now));
    UeContext known = ueContext;
    if (known != null) {
      ueContext = known.withoutIdentities();
    }
  }

  void countEmergencyCalls(int change) {
    retirement.countEmergencyCalls(change, sets, dependencies.clock().instant());
  }

  /** The authentication of this set has failed. It goes once the failure has been sent. */
  void failed(SaSetEntry entry) {
    if (entry.state() == SaSetState.TEMPORARY) {
      Instant now = dependencies.clock().instant();
      entry.markAnswered();
      entry.retire(now, now.plus(RETIRED_LIMIT));
    }
  }

  /** TS 33.203 7.3.1.2 and 7.3.1.3: the phone has refused the challenge with this nonce. */
  void rejected(String nonce) {
    challengedWith(nonce).ifPresent(this::remove);
  }

  Optional<SaSetEntry> challengedWith(String nonce) {
    return in(SaSetState.TEMPORARY)
        .filter(entry -> entry.negotiation().orElseThrow().nonce().equals(nonce));
  }

  /** A message other than SM7 has arrived on this set. */
  void used(SaSetEntry entry) {
    sets.forEach(any -> any.markUnreachable(Instant.MIN));
    if (entry.state() == SaSetState.CURRENT) {
      in(SaSetState.OLD).ifPresent(this::leave);
    }
  }

  /** The set that a new transaction towards the phone starts on. */
  Optional<SaSetEntry> outbound() {
    return in(SaSetState.OLD).or(() -> in(SaSetState.CURRENT));
  }

  /** What still reaches a phone that has just been de-registered. */
  Optional<SaSetEntry> retired() {
    return sets.stream()
        .filter(entry -> entry.state() == SaSetState.RETIRED && entry.isAuthenticated())
        .findFirst();
  }

  /** Does what is due, and says when something next will be. Empty if nothing is left to do. */
  Optional<Instant> settle() {
    Instant now = dependencies.clock().instant();
    in(SaSetState.OLD).filter(old -> !now.isBefore(switchTime(old))).ifPresent(this::leave);
    for (SaSetEntry entry : List.copyOf(sets)) {
      if (!now.isBefore(entry.deadline(LINGER))) {
        giveUp(entry);
      } else if (entry.suspendedUntil().filter(until -> !now.isBefore(until)).isPresent()) {
        resume(entry, now);
      }
    }
    if (storeDue != null && !now.isBefore(storeDue)) {
      storeDue = null;
      unsaved = true;
    }
    Instant next = storeDue == null ? Instant.MAX : storeDue;
    for (SaSetEntry entry : sets) {
      next = earlier(next, entry.deadline(LINGER));
      next = earlier(next, entry.suspendedUntil().orElse(next));
      next = earlier(next, entry.state() == SaSetState.OLD ? switchTime(entry) : next);
    }
    return sets.isEmpty() && storeDue == null ? Optional.empty() : Optional.of(next);
  }

  private static Instant earlier(Instant one, Instant other) {
    return one.isBefore(other) ? one : other;
  }

  /** Whether the store has fallen behind since the last call. */
  boolean takeUnsaved() {
    boolean was = unsaved;
    unsaved = false;
    return was;
  }

  void storeAfter(Duration delay) {
    storeDue = dependencies.clock().instant().plus(delay);
  }

  /** What the store should hold. */
  Optional<StoredPhone> stored() {
    List<StoredSet> serving =
        sets.stream()
            .filter(entry -> entry.isServing() && !entry.isSendOnly())
            .map(entry -> new StoredSet(entry.located(), entry.state(), entry.expires()))
            .toList();
    return Optional.ofNullable(ueContext)
        .filter(known -> !serving.isEmpty())
        .map(known -> new StoredPhone(known, serving));
  }

  /** Other phones' challenges have pushed this one out. */
  void evict(SaSetEntry entry) {
    if (entry.state() == SaSetState.TEMPORARY && !entry.isAnswered()) {
      dependencies
          .journal()
          .refused(
              contactKey.impi().value(),
              new Refusal(
                  AccessReason.TOO_MANY_CHALLENGES,
                  "The challenge was still unanswered when newer ones filled the setting max-challenges."));
      remove(entry);
    }
  }

  /** A challenge needs the ports or SPIs of this set, whose phone is unreachable. */
  void makeWay(SaSetEntry entry) {
    if (!sets.contains(entry)) {
      return;
    }
    if (!entry.isServing()) {
      remove(entry);
    } else if (!entry.isSuspended()) {
      try {
        suspension().suspend(entry, dependencies.clock().instant());
      } catch (SaBackend.Failure e) {
        reportFailure(e);
      }
    }
  }

  private void resume(SaSetEntry entry, Instant now) {
    try {
      if (suspension().resumeIfFree(entry, now)) {
        return;
      }
    } catch (SaBackend.Failure e) {
      reportFailure(e);
    }
    if (entry.state() == SaSetState.CURRENT) {
      displaced = ueContext;
      endRegistration();
    }
    remove(entry);
  }

  /** The phone, once, if its registration has ended because another has taken its place. */
  Optional<UeContext> takeDisplaced() {
    Optional<UeContext> was = Optional.ofNullable(displaced);
    displaced = null;
    return was;
  }

  private Suspension suspension() {
    return new Suspension(dependencies.backend(), allocator);
  }

  private void reportFailure(SaBackend.Failure failure) {
    dependencies.journal().refused(contactKey.impi().value(), backendRefused(failure.getMessage()));
  }

  List<SaSetEntry> sets() {
    return List.copyOf(sets);
  }

  /** "When the old SAs have only a short time left", we stop waiting for the phone. */
  private Instant switchTime(SaSetEntry old) {
    return old.expires()
        .minus(dependencies.settings().get().get(SettingKeys.SA_GRACE).dividedBy(2));
  }

  private void leave(SaSetEntry old) {
    Instant now = dependencies.clock().instant();
    dependencies.backend().leave(old.set());
    old.retire(now, old.expires());
    storeDue = now;
  }

  private void giveUp(SaSetEntry entry) {
    if (entry.state() == SaSetState.TEMPORARY && !entry.isAnswered()) {
      dependencies
          .journal()
          .refused(
              contactKey.impi().value(),
              ChallengeTimeoutDiagnosis.explain(
                  entry.set(), dependencies.backend().inboundTraffic(entry.set())));
    }
    remove(entry);
  }

  private void remove(SaSetEntry entry) {
    Instant now = dependencies.clock().instant();
    boolean firstTry = entry.state() != SaSetState.REMOVED;
    if (entry.isServing()) {
      storeDue = now;
    }
    entry.markRemoved(now.plus(RETRY));
    try {
      if (entry.isSuspended()) {
        dependencies.backend().discard(entry.set());
      } else {
        dependencies.backend().remove(entry.set());
      }
      sets.remove(entry);
      allocator.release(entry);
    } catch (SaBackend.Failure e) {
      if (firstTry) {
        reportFailure(e);
      }
    }
  }

  Optional<SaSetEntry> in(SaSetState state) {
    for (SaSetEntry entry : sets) {
      if (entry.state() == state) {
        return Optional.of(entry);
      }
    }
    return Optional.empty();
  }

  private static Refusal backendRefused(@Nullable String cause) {
    return Refusal.forNow(AccessReason.BACKEND_REFUSED, "The IPsec back end refused. " + cause);
  }
}
