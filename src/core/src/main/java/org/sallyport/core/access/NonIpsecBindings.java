package org.sallyport.core.access;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BinaryOperator;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.random.RandomGenerator;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.net.Flow;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.AccessMechanism;

/** The phones that are registered without SAs. A restart cuts one on TLS off. */
public final class NonIpsecBindings {
  /** How long a phone can still be told that it has been de-registered. */
  public static final Duration NOTIFY_GRACE = Duration.ofSeconds(5);

  private final InstantSource clock;
  private final RandomGenerator random;
  private final NonIpsecBindingStore store;
  private final StoreWriter writer;
  private final Journal journal;
  private final Map<ContactKey, NonIpsecBinding> byContact = new ConcurrentHashMap<>();
  private final Map<ContactKey, NonIpsecBinding> inOrder = new ConcurrentSkipListMap<>();
  private final Map<SourceSelector, NonIpsecBinding> bySource = new ConcurrentHashMap<>();
  private final Map<FlowToken, NonIpsecBinding> byFlow = new ConcurrentHashMap<>();
  private final Map<FlowToken, Ended> recentlyEnded = new ConcurrentHashMap<>();
  private volatile Consumer<NonIpsecBinding> onGone = ended -> {};

  /** No binding runs out before this, so until then a sweep need not look at each. */
  private final AtomicReference<Instant> firstExpiry = new AtomicReference<>(Instant.MAX);

  private record Ended(NonIpsecBinding binding, Instant until) {}

  public NonIpsecBindings(
      InstantSource clock,
      RandomGenerator random,
      NonIpsecBindingStore store,
      StoreWriter writer,
      Journal journal) {
    this.clock = clock;
    this.random = random;
    this.store = store;
    this.writer = writer;
    this.journal = journal;
  }

  /** Is told when a binding ends or moves away from its origin. It must not call back. */
  public void onGone(Consumer<NonIpsecBinding> listener) {
    onGone = listener;
  }

  public synchronized void restore(NonIpsecBinding stored) {
    file(stored);
  }

  /** The phone as it is registered by this mechanism, or as it would be. */
  public UeContext ueContext(ContactKey contactKey, AccessMechanism mechanism) {
    NonIpsecBinding known = byContact.get(contactKey);
    return known != null && known.mechanism() == mechanism
        ? known.ueContext()
        : UeContext.fresh(contactKey, random);
  }

  /**
   * When it completes, the result is on disk and the 200 may go. Call it as a write of the {@link
   * StoreWriter}.
   */
  public CompletableFuture<Void> registered(
      NonIpsecBinding made, RegisteredIdentitySet identitySet) {
    ContactKey contactKey = made.contactKey();
    NonIpsecBinding saved = granted(made, identitySet);
    NonIpsecBinding before = byContact.get(contactKey);
    Runnable change =
        () -> {
          if (isStored(saved)) {
            store.save(saved);
          } else if (before != null && isStored(before)) {
            store.delete(contactKey);
          }
        };
    // The sync is also for what an S-CSCF in this process has just stored.
    return StoreWriter.durably(change, store::sync)
        .handle(
            (onDisk, failure) -> {
              // After a failure it may have been stored all the same.
              if (failure != null || !replace(made, identitySet).equals(saved)) {
                catchUp(saved);
              }
              if (failure != null) {
                throw new CompletionException(notStored());
              }
              return null;
            });
  }

  public Optional<NonIpsecBinding> of(ContactKey contactKey) {
    return Optional.ofNullable(byContact.get(contactKey));
  }

  /** Changes the phone's identities. The binding goes with the last. */
  public synchronized void revise(ContactKey contactKey, UnaryOperator<UeContext> change) {
    NonIpsecBinding known = byContact.get(contactKey);
    if (known == null) {
      return;
    }
    NonIpsecBinding after = known.with(change.apply(known.ueContext()));
    if (after.ueContext().identitySets().isEmpty()) {
      end(contactKey);
    } else if (!after.equals(known)) {
      file(after);
      catchUp(known);
    }
  }

  public synchronized void end(ContactKey contactKey) {
    NonIpsecBinding known = byContact.get(contactKey);
    if (known != null) {
      keepForNotify(known);
      unfile(known);
      onGone.accept(known);
      catchUp(known);
    }
  }

  public Optional<NonIpsecBinding> from(Flow origin) {
    if (bySource.isEmpty()) {
      return Optional.empty();
    }
    for (SourceSelector selector : SourceSelector.matching(origin)) {
      NonIpsecBinding found = bySource.get(selector);
      if (found != null) {
        return Optional.of(found);
      }
    }
    return Optional.empty();
  }

  public Optional<NonIpsecBinding> to(FlowToken flowToken) {
    return Optional.ofNullable(byFlow.get(flowToken));
  }

  /** One that has just ended or moved: for the NOTIFY that tells the phone so. */
  public Optional<NonIpsecBinding> ended(FlowToken flowToken) {
    return Optional.ofNullable(recentlyEnded.get(flowToken)).map(Ended::binding);
  }

  public List<NonIpsecBinding> all() {
    return List.copyOf(byContact.values());
  }

  /** In the order of the contacts. It follows changes, and takes no lock. */
  public Collection<NonIpsecBinding> inOrder() {
    return Collections.unmodifiableCollection(inOrder.values());
  }

  public int size() {
    return byContact.size();
  }

  /** Forgets what has run out. */
  public void sweep() {
    Instant now = clock.instant();
    recentlyEnded.values().removeIf(ended -> !ended.until().isAfter(now));
    if (Objects.requireNonNull(firstExpiry.get()).isAfter(now)) {
      return;
    }
    firstExpiry.set(Instant.MAX);
    for (NonIpsecBinding binding : byContact.values()) {
      if (binding.ueContext().live(now).isEmpty()) {
        revise(
            binding.contactKey(),
            phone -> phone.live(now).isEmpty() ? phone.withoutIdentities() : phone);
      } else {
        noteExpiry(binding);
      }
    }
  }

  private void keepForNotify(NonIpsecBinding ended) {
    recentlyEnded.put(
        ended.ueContext().flowToken(), new Ended(ended, clock.instant().plus(NOTIFY_GRACE)));
  }

  private void noteExpiry(NonIpsecBinding binding) {
    Instant last = Instant.MIN;
    for (RegisteredIdentitySet identitySet : binding.ueContext().identitySets()) {
      last = identitySet.expires().isAfter(last) ? identitySet.expires() : last;
    }
    firstExpiry.accumulateAndGet(last, BinaryOperator.minBy(Instant::compareTo));
  }

  private NonIpsecBinding granted(NonIpsecBinding made, RegisteredIdentitySet identitySet) {
    UeContext phone = to(made.ueContext().flowToken()).orElse(made).ueContext();
    return made.with(phone.with(identitySet, made.origin().transport(), clock.instant()));
  }

  private synchronized NonIpsecBinding replace(
      NonIpsecBinding made, RegisteredIdentitySet identitySet) {
    NonIpsecBinding before = byContact.get(made.contactKey());
    NonIpsecBinding after = granted(made, identitySet);
    // TS 33.203 N.2.1.1: whoever had the address before has lost it.
    Optional.ofNullable(bySource.get(SourceSelector.of(after).get(0)))
        .map(NonIpsecBinding::contactKey)
        .filter(other -> !other.equals(after.contactKey()))
        .ifPresent(this::end);
    file(after);
    if (before != null
        && !(before.origin().equals(after.origin())
            && before.ueContext().flowToken().equals(after.ueContext().flowToken()))) {
      keepForNotify(before);
      onGone.accept(before);
    }
    return after;
  }

  /** Readers take no lock, so the new entries are there before the old ones go. */
  private void file(NonIpsecBinding binding) {
    NonIpsecBinding before = byContact.put(binding.contactKey(), binding);
    inOrder.put(binding.contactKey(), binding);
    SourceSelector.of(binding).forEach(selector -> bySource.put(selector, binding));
    byFlow.put(binding.ueContext().flowToken(), binding);
    noteExpiry(binding);
    if (before != null && !before.equals(binding)) {
      unfile(before);
    }
  }

  private void unfile(NonIpsecBinding binding) {
    byContact.remove(binding.contactKey(), binding);
    inOrder.remove(binding.contactKey(), binding);
    SourceSelector.of(binding).forEach(selector -> bySource.remove(selector, binding));
    byFlow.remove(binding.ueContext().flowToken(), binding);
  }

  /**
   * The change holds either way. After a restart, the S-CSCF would refuse what the old row lets in.
   */
  private void catchUp(NonIpsecBinding changed) {
    ContactKey contactKey = changed.contactKey();
    if (isStored(changed)) {
      writer.later(
          contactKey.impi(),
          () ->
              StoreWriter.durably(
                      () ->
                          of(contactKey)
                              .filter(this::isStored)
                              .ifPresentOrElse(store::save, () -> store.delete(contactKey)),
                      store::sync)
                  .whenComplete(
                      (onDisk, failure) -> {
                        if (failure != null) {
                          journal.refused(contactKey.impi().value(), notStored());
                        }
                      }));
    }
  }

  private boolean isStored(NonIpsecBinding binding) {
    return binding.mechanism() != AccessMechanism.TLS || store.keepsTls();
  }

  private static Refusal notStored() {
    return Refusal.forNow(
        CoreReason.STORE_FAILED,
        "The phone's address could not be stored. The server's log has the cause.");
  }
}
