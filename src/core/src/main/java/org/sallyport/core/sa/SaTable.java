package org.sallyport.core.sa;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.access.FlowToken;
import org.sallyport.core.access.RegisteredIdentitySet;
import org.sallyport.core.access.StoreWriter;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.aka.SessionKeys;
import org.sallyport.core.esp.SaId;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.identity.Due;
import org.sallyport.core.net.Transport;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.sa.SaStore.StoredPhone;
import org.sallyport.core.settings.SettingKeys;

/**
 * The SA_table of TS 33.203 7.1 rule 1. Each event runs alone on its phone, and leaves the back end
 * and the table in agreement. Events of different phones run in parallel.
 */
public final class SaTable {
  private final SaTableDependencies dependencies;
  private final SpiPortAllocator allocator = new SpiPortAllocator();
  private final Map<ContactKey, SaTableRow> phones = new ConcurrentHashMap<>();
  private final Map<FlowToken, SaTableRow> flows = new ConcurrentHashMap<>();
  private final NavigableSet<Due> deadlines = new ConcurrentSkipListSet<>();
  private final CurrentSets current = new CurrentSets();
  private final TemporarySets temporaries = new TemporarySets();
  private final AtomicInteger size = new AtomicInteger();
  private volatile Consumer<ContactKey> onGone = contactKey -> {};

  private volatile BiConsumer<SaSetEntry, SaSetState> onChange = (entry, state) -> {};

  private volatile Consumer<UeContext> onDisplaced = phone -> {};

  @FunctionalInterface
  private interface Event<T, E extends Exception> {
    T on(UeSaSets phone) throws E;
  }

  public SaTable(SaTableDependencies dependencies) {
    this.dependencies = dependencies;
  }

  /** Is told when a phone stops being registered, for any cause. It must not call the table. */
  public void onGone(Consumer<ContactKey> listener) {
    onGone = listener;
  }

  /** Is told of each set's new state, under the same terms. */
  public void onChange(BiConsumer<SaSetEntry, SaSetState> listener) {
    onChange = listener;
  }

  /** Is told of a phone whose ports or SPIs another has authenticated on, under the same terms. */
  public void onDisplaced(Consumer<UeContext> listener) {
    onDisplaced = listener;
  }

  /** Why a challenge has had no answer so far. Empty unless the set is waiting for one. */
  public Optional<Refusal> diagnoseUnanswered(SaSetEntry entry) {
    return entry.state() == SaSetState.TEMPORARY && !entry.isAnswered()
        ? Optional.of(
            ChallengeTimeoutDiagnosis.explain(
                entry.set(), dependencies.backend().inboundTraffic(entry.set())))
        : Optional.empty();
  }

  /** Takes in sets that the back end holds already. */
  public void restore(StoredPhone stored) {
    run(stored.ueContext().contactKey(), phone -> phone.restore(stored));
  }

  /** The phone's sets accept nothing any more. They are kept for the NOTIFY that tells it so. */
  public void markSendOnly(FlowToken flowToken) {
    outbound(flowToken).ifPresent(SaSetEntry::markSendOnly);
  }

  /** The set that a packet came on. */
  public Optional<SaSetEntry> find(InetSocketAddress ue, InetSocketAddress pcscf) {
    return allocator.find(ue, pcscf).filter(entry -> entry.state() != SaSetState.REMOVED);
  }

  /** TS 33.203 7.1 rule 3, on receipt of a REGISTER. */
  public void check(Proposal proposal) throws Refusal {
    List<SpiPortAllocator.Conflict> conflicts = blocking(proposal, false);
    if (!conflicts.isEmpty()) {
      throw conflicts.get(0).refusal();
    }
  }

  /** The sets for which {@link #check} refuses. */
  public List<SaSetEntry> blockers(Proposal proposal) {
    return blocking(proposal, false).stream()
        .map(SpiPortAllocator.Conflict::holder)
        .distinct()
        .toList();
  }

  /** Its phone has not answered a probe. For a while, the set then makes way for a challenge. */
  public void markUnreachable(SaSetEntry entry) {
    entry.markUnreachable(dependencies.clock().instant().plus(Suspension.LIMIT));
  }

  private List<SpiPortAllocator.Conflict> blocking(Proposal proposal, boolean unreachable) {
    Instant now = dependencies.clock().instant();
    return allocator.conflicts(proposal, dependencies.settings().get()).stream()
        .filter(
            conflict ->
                conflict.blocks(proposal) && conflict.holder().isUnreachable(now) == unreachable)
        .toList();
  }

  /** The sets at a phone's address. Empty if there are more than so many. */
  public List<SaSetEntry> at(InetAddress address, int most) {
    return allocator.at(address, most);
  }

  /**
   * Makes the temporary set of a challenge, or nothing at all. If there are too many, the oldest
   * goes: a phone answers within seconds, and so unauthenticated senders lock nobody out.
   */
  public SaSetEntry challenge(Proposal proposal, SessionKeys keys, String nonce) throws Refusal {
    List<SpiPortAllocator.Conflict> yielding = blocking(proposal, true);
    yielding.forEach(
        conflict -> run(conflict.holder().contactKey(), phone -> phone.makeWay(conflict.holder())));
    Duration usual = dependencies.settings().get().get(SettingKeys.REG_AWAIT_AUTH);
    Duration lifetime =
        yielding.isEmpty() ? usual : Collections.min(List.of(usual, Suspension.LIMIT));
    SaSetEntry made =
        apply(proposal.contactKey(), phone -> phone.challenge(proposal, keys, nonce, lifetime));
    for (SaSetEntry oldest :
        temporaries.beyond(dependencies.settings().get().get(SettingKeys.MAX_CHALLENGES))) {
      run(oldest.contactKey(), phone -> phone.evict(oldest));
    }
    return made;
  }

  /** The temporary set, if its challenge had this nonce. */
  public Optional<SaSetEntry> challengedWith(ContactKey contactKey, String nonce) {
    return peek(phones.get(contactKey), phone -> phone.challengedWith(nonce));
  }

  /** The phone has refused the challenge, so it will never use that set. */
  public void rejected(ContactKey contactKey, String nonce) {
    run(contactKey, phone -> phone.rejected(nonce));
  }

  /** SM7 has arrived. */
  public void answered(SaSetEntry temporary) {
    run(temporary.contactKey(), phone -> temporary.markAnswered());
  }

  /** SM7 has arrived in a tunnel, so the back end must know the way back. */
  public void learnNatPort(SaSetEntry temporary) throws Refusal {
    apply(
        temporary.contactKey(),
        phone -> {
          phone.learnNatPort(temporary);
          return temporary;
        });
  }

  /** Ends a temporary set whose authentication has failed. Any other set is left alone. */
  public void failed(SaSetEntry entry) {
    run(entry.contactKey(), phone -> phone.failed(entry));
  }

  /**
   * Establishes or extends a set. When it completes, the result is stored and the 200 may go. Call
   * it as a write of {@link #writer}. The phone's other events do not wait.
   */
  public CompletableFuture<Void> registered(
      SaSetEntry on, RegisteredIdentitySet identitySet, Transport transport) throws Refusal {
    ContactKey contactKey = on.contactKey();
    StoredPhone saved = apply(contactKey, phone -> phone.toStore(on, identitySet, transport));
    return save(contactKey, Optional.of(saved), Duration.ofSeconds(1))
        .thenRun(
            () -> {
              try {
                apply(
                    contactKey,
                    phone -> {
                      phone.registered(on, identitySet, transport, saved);
                      return on;
                    });
              } catch (Refusal refusal) {
                throw new CompletionException(refusal);
              }
            });
  }

  /** Completes when the store has been tried, and is called as {@link #registered} is. */
  public CompletableFuture<Void> deregistered(SaSetEntry on, RegisteredIdentitySet ended) {
    AtomicBoolean unsaved = new AtomicBoolean();
    run(on.contactKey(), phone -> phone.deregistered(on, ended), key -> unsaved.set(true));
    return unsaved.get() ? catchUp(on.contactKey()) : CompletableFuture.completedFuture(null);
  }

  /** For callers of the two methods above. */
  public StoreWriter writer() {
    return dependencies.writer();
  }

  /** The network has changed the phone's identities. The SAs go with the last. */
  public void revise(ContactKey contactKey, UnaryOperator<UeContext> change) {
    run(contactKey, phone -> phone.revise(change));
  }

  /** The phone is no longer registered over IPsec. */
  public void deregistered(ContactKey contactKey) {
    run(contactKey, UeSaSets::endRegistration);
  }

  /** A message other than SM7 has been received on the set. */
  public void used(SaSetEntry entry) {
    run(entry.contactKey(), phone -> phone.used(entry));
  }

  /** A transaction has started on the set. It holds the set until {@link #transactionEnded}. */
  public void transactionBegan(SaSetEntry entry) {
    run(entry.contactKey(), phone -> entry.addPending(1, dependencies.clock().instant()));
  }

  /** Once replaced, the set stays for this long from now, unless its registration ends. */
  public void keepFor(SaSetEntry entry, Duration time) {
    if (entry.isServing()) {
      run(entry.contactKey(), phone -> entry.keepUntil(dependencies.clock().instant().plus(time)));
    }
  }

  /** While a phone has an emergency call, the end of its registration leaves it its SAs. */
  public void countEmergencyCalls(ContactKey contactKey, int change) {
    run(contactKey, phone -> phone.countEmergencyCalls(change));
  }

  public void transactionEnded(SaSetEntry entry) {
    run(entry.contactKey(), phone -> entry.addPending(-1, dependencies.clock().instant()));
  }

  /** The set that a new transaction towards the phone starts on (TS 33.203 7.4.2a). */
  public Optional<SaSetEntry> outbound(FlowToken flowToken) {
    return peek(flows.get(flowToken), UeSaSets::outbound);
  }

  /** The same by the contact. */
  public Optional<SaSetEntry> outbound(ContactKey contactKey) {
    return peek(phones.get(contactKey), UeSaSets::outbound);
  }

  /** A set that is about to go: for the NOTIFY that tells the phone so. */
  public Optional<SaSetEntry> retired(FlowToken flowToken) {
    return peek(flows.get(flowToken), UeSaSets::retired);
  }

  /** Does all that is due. Call it a few times a second. */
  public void sweep() {
    Instant now = dependencies.clock().instant();
    for (Due due : deadlines) {
      if (due.at().isAfter(now)) {
        break;
      }
      run(due.contactKey(), phone -> {});
    }
  }

  /** Every set, a phone's oldest first. */
  public List<SaSetEntry> entries() {
    return phones.values().stream()
        .flatMap(row -> peek(row, phone -> Optional.of(phone.sets())).orElseThrow().stream())
        .toList();
  }

  public CurrentSets current() {
    return current;
  }

  /** How many sets there are. */
  public int size() {
    return size.get();
  }

  /** Visits every set without waiting for any event. A phone may be one event behind. */
  public void forEach(Consumer<SaSetEntry> visitor) {
    phones.values().forEach(row -> row.published.forEach(visitor));
  }

  /** The SAs whose SPIs are taken. */
  public Set<SaId> ids() {
    return allocator.ids();
  }

  /** Whether nothing at all is held. */
  public boolean isEmpty() {
    return phones.isEmpty() && flows.isEmpty() && deadlines.isEmpty() && ids().isEmpty();
  }

  private <T> Optional<T> peek(@Nullable SaTableRow row, Function<UeSaSets, Optional<T>> question) {
    if (row == null) {
      return Optional.empty();
    }
    synchronized (row) {
      return question.apply(row.sets);
    }
  }

  private void run(ContactKey contactKey, Consumer<UeSaSets> event) {
    run(contactKey, event, this::catchUpLater);
  }

  private void run(
      ContactKey contactKey, Consumer<UeSaSets> event, Consumer<ContactKey> onUnsaved) {
    this.<ContactKey, RuntimeException>apply(
        contactKey,
        phone -> {
          event.accept(phone);
          return contactKey;
        },
        onUnsaved);
  }

  private <T, E extends Exception> T apply(ContactKey contactKey, Event<T, E> event) throws E {
    return apply(contactKey, event, this::catchUpLater);
  }

  /**
   * @param onUnsaved is told, outside the phone's lock, if the event makes a write necessary
   */
  private <T, E extends Exception> T apply(
      ContactKey contactKey, Event<T, E> event, Consumer<ContactKey> onUnsaved) throws E {
    boolean unsaved = false;
    try {
      while (true) {
        SaTableRow row =
            phones.computeIfAbsent(
                contactKey, key -> new SaTableRow(new UeSaSets(key, dependencies, allocator)));
        synchronized (row) {
          // The row may have been emptied and dropped while we waited for it.
          if (phones.get(contactKey) == row) {
            try {
              return event.on(row.sets);
            } finally {
              file(contactKey, row);
              unsaved = row.sets.takeUnsaved();
            }
          }
        }
      }
    } finally {
      if (unsaved) {
        onUnsaved.accept(contactKey);
      }
    }
  }

  private void catchUpLater(ContactKey contactKey) {
    writer().later(contactKey.impi(), () -> catchUp(contactKey));
  }

  private CompletableFuture<Void> catchUp(ContactKey contactKey) {
    return save(contactKey, peek(phones.get(contactKey), UeSaSets::stored), Duration.ofSeconds(10))
        .exceptionally(
            failure -> {
              dependencies.journal().refused(contactKey.impi().value(), Refusal.within(failure));
              return null;
            });
  }

  private CompletableFuture<Void> save(
      ContactKey contactKey, Optional<StoredPhone> phone, Duration retry) {
    SaStore store = dependencies.store();
    return StoreWriter.durably(
            () -> phone.ifPresentOrElse(store::save, () -> store.delete(contactKey)), store::sync)
        .exceptionallyCompose(
            failure -> {
              run(
                  contactKey,
                  sets -> sets.storeAfter(retry)); // It may have been stored all the same.
              return CompletableFuture.failedFuture(
                  Refusal.forNow(
                      CoreReason.STORE_FAILED,
                      "The SA table could not be stored. The server's log has the cause."));
            });
  }

  private void file(ContactKey contactKey, SaTableRow row) {
    Due due = row.sets.settle().map(at -> new Due(at, contactKey)).orElse(null);
    if (!Objects.equals(due, row.due)) {
      Optional.ofNullable(row.due).ifPresent(deadlines::remove);
      Optional.ofNullable(due).ifPresent(deadlines::add);
      row.due = due;
    }
    List<SaSetEntry> before = row.published;
    row.published = row.sets.sets();
    size.addAndGet(row.published.size() - before.size());
    UeContext ueContext = row.sets.ueContext;
    FlowToken flowToken = due == null || ueContext == null ? null : ueContext.flowToken();
    if (!Objects.equals(flowToken, row.flowToken)) {
      Optional.ofNullable(row.flowToken).ifPresent(flows::remove);
      Optional.ofNullable(flowToken).ifPresent(token -> flows.put(token, row));
      row.flowToken = flowToken;
    }
    boolean registered = row.sets.outbound().isPresent();
    if (row.registered && !registered) {
      onGone.accept(contactKey);
    }
    row.registered = registered;
    row.sets.takeDisplaced().ifPresent(onDisplaced);
    before.forEach(this::tellChange);
    row.published.forEach(this::tellChange);
    if (due == null) {
      phones.remove(contactKey);
    }
  }

  private void tellChange(SaSetEntry entry) {
    SaSetState before = entry.told;
    if (before != entry.state()) {
      entry.told = entry.state();
      temporaries.changed(entry);
      current.changed(entry, before);
      onChange.accept(entry, entry.state());
    }
  }
}
