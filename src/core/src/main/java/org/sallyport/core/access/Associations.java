package org.sallyport.core.access;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BinaryOperator;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.random.RandomGenerator;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.AccessMechanism;

/** The phones that are registered without SAs. One on TLS is not stored: a restart cuts it off. */
public final class Associations {
  /** How long a phone can still be told that it has been de-registered. */
  public static final Duration FAREWELL = Duration.ofSeconds(5);

  private final InstantSource clock;
  private final RandomGenerator random;
  private final AssociationStore store;
  private final Scribe scribe;
  private final Journal journal;
  private final Map<Impi, Association> byImpi = new ConcurrentHashMap<>();
  private final Map<Anchor, Association> byAnchor = new ConcurrentHashMap<>();
  private final Map<FlowToken, Association> byFlow = new ConcurrentHashMap<>();
  private final Map<FlowToken, Parting> parting = new ConcurrentHashMap<>();
  private volatile Consumer<Association> onGone = ended -> {};

  /** No association runs out before this, so until then a sweep need not look at each. */
  private final AtomicReference<Instant> firstExpiry = new AtomicReference<>(Instant.MAX);

  private record Parting(Association association, Instant until) {}

  public Associations(
      InstantSource clock,
      RandomGenerator random,
      AssociationStore store,
      Scribe scribe,
      Journal journal) {
    this.clock = clock;
    this.random = random;
    this.store = store;
    this.scribe = scribe;
    this.journal = journal;
  }

  /** Is told when an association ends or moves away from its origin. It must not call back. */
  public void onGone(Consumer<Association> listener) {
    onGone = listener;
  }

  public synchronized void restore(Association stored) {
    file(stored);
  }

  /** The phone as it is registered by this mechanism, or as it would be. */
  public Registrant registrant(Impi impi, AccessMechanism mechanism) {
    Association known = byImpi.get(impi);
    return known != null && known.mechanism() == mechanism
        ? known.registrant()
        : Registrant.fresh(impi, random);
  }

  /**
   * When it returns, the result is on disk and the 200 may go. Nothing else waits for the store.
   */
  public void registered(Association made, Grant grant) throws Refusal {
    Impi impi = made.impi();
    scribe.now(
        impi,
        () -> {
          Association saved = granted(made, grant);
          Association before = byImpi.get(impi);
          try {
            if (isStored(saved)) {
              store.save(saved);
            } else if (before != null && isStored(before)) {
              store.delete(impi);
            }
            // Also for what an S-CSCF in this process has just stored.
            store.sync();
          } catch (RuntimeException e) {
            catchUp(saved); // It may have been stored all the same.
            throw notStored();
          }
          if (!replace(made, grant).equals(saved)) {
            catchUp(saved);
          }
        });
  }

  public Optional<Association> of(Impi impi) {
    return Optional.ofNullable(byImpi.get(impi));
  }

  /** Changes the phone's identities. The association goes with the last. */
  public synchronized void revise(Impi impi, UnaryOperator<Registrant> change) {
    Association known = byImpi.get(impi);
    if (known == null) {
      return;
    }
    Association after = known.with(change.apply(known.registrant()));
    if (after.registrant().grants().isEmpty()) {
      end(impi);
    } else if (!after.equals(known)) {
      file(after);
      catchUp(known);
    }
  }

  public synchronized void end(Impi impi) {
    Association known = byImpi.get(impi);
    if (known != null) {
      parting.put(known.registrant().flow(), new Parting(known, clock.instant().plus(FAREWELL)));
      unfile(known);
      onGone.accept(known);
      catchUp(known);
    }
  }

  public Optional<Association> from(Origin origin) {
    if (byAnchor.isEmpty()) {
      return Optional.empty();
    }
    for (Anchor anchor : Anchor.matching(origin)) {
      Association found = byAnchor.get(anchor);
      if (found != null) {
        return Optional.of(found);
      }
    }
    return Optional.empty();
  }

  public Optional<Association> to(FlowToken flow) {
    return Optional.ofNullable(byFlow.get(flow));
  }

  /** The same, or else one that has just ended: for the NOTIFY that tells the phone so. */
  public Optional<Association> lastWord(FlowToken flow) {
    return to(flow).or(() -> Optional.ofNullable(parting.get(flow)).map(Parting::association));
  }

  public List<Association> all() {
    return List.copyOf(byImpi.values());
  }

  /** Forgets what has run out. */
  public void sweep() {
    Instant now = clock.instant();
    parting.values().removeIf(ended -> !ended.until().isAfter(now));
    if (Objects.requireNonNull(firstExpiry.get()).isAfter(now)) {
      return;
    }
    firstExpiry.set(Instant.MAX);
    for (Association association : byImpi.values()) {
      if (association.registrant().live(now).isEmpty()) {
        revise(
            association.impi(),
            phone -> phone.live(now).isEmpty() ? phone.withoutIdentities() : phone);
      } else {
        noteExpiry(association);
      }
    }
  }

  private void noteExpiry(Association association) {
    Instant last = Instant.MIN;
    for (Grant grant : association.registrant().grants()) {
      last = grant.expires().isAfter(last) ? grant.expires() : last;
    }
    firstExpiry.accumulateAndGet(last, BinaryOperator.minBy(Instant::compareTo));
  }

  private Association granted(Association made, Grant grant) {
    Registrant phone = to(made.registrant().flow()).orElse(made).registrant();
    return made.with(phone.with(grant, made.origin().transport(), clock.instant()));
  }

  private synchronized Association replace(Association made, Grant grant) {
    Association before = byImpi.get(made.impi());
    Association after = granted(made, grant);
    // TS 33.203 N.2.1.1: whoever had the address before has lost it.
    Optional.ofNullable(byAnchor.get(Anchor.of(after).get(0)))
        .map(Association::impi)
        .filter(other -> !other.equals(after.impi()))
        .ifPresent(this::end);
    file(after);
    if (before != null
        && !(before.origin().equals(after.origin())
            && before.registrant().flow().equals(after.registrant().flow()))) {
      onGone.accept(before);
    }
    return after;
  }

  /** Readers take no lock, so the new entries are there before the old ones go. */
  private void file(Association association) {
    Association before = byImpi.put(association.impi(), association);
    Anchor.of(association).forEach(anchor -> byAnchor.put(anchor, association));
    byFlow.put(association.registrant().flow(), association);
    noteExpiry(association);
    if (before != null && !before.equals(association)) {
      unfile(before);
    }
  }

  private void unfile(Association association) {
    byImpi.remove(association.impi(), association);
    Anchor.of(association).forEach(anchor -> byAnchor.remove(anchor, association));
    byFlow.remove(association.registrant().flow(), association);
  }

  /**
   * The change holds either way. After a restart, the S-CSCF would refuse what the old row lets in.
   */
  private void catchUp(Association changed) {
    Impi impi = changed.impi();
    if (isStored(changed)) {
      scribe.later(
          impi,
          () -> {
            try {
              of(impi)
                  .filter(Associations::isStored)
                  .ifPresentOrElse(store::save, () -> store.delete(impi));
              store.sync();
            } catch (RuntimeException e) {
              journal.refused(impi.value(), notStored());
            }
          });
    }
  }

  private static boolean isStored(Association association) {
    return association.mechanism() != AccessMechanism.TLS;
  }

  private static Refusal notStored() {
    return Refusal.forNow(
        CoreReason.STORE_FAILED,
        "The phone's address could not be stored. The server's log has the cause.");
  }
}
