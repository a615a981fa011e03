package org.sallyport.core.registrar;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.ObjLongConsumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.registrar.SharedStore.Revised;

/**
 * One S-CSCF's copy of the registrations of a cluster. The store is the truth: it takes a change
 * only from a node that knew the change before, and the other nodes then read the user anew.
 */
public final class SharedRegistrations extends Registrations {
  /** The revision of a copy that differs from the store's. */
  private static final long UNSTORED = -2;

  private static final int LOCKS = 256;

  private final SharedStore store;
  private final ObjLongConsumer<Impi> announce;
  private final Predicate<Impi> isOurs;
  private final Map<Impi, Long> revisions = new ConcurrentHashMap<>();

  /** For each user that is being changed, the revision that the change rests on. */
  private final Map<Impi, Long> bases = new ConcurrentHashMap<>();

  /** Under its lock a user is read or written, and the result put in force, as one step. */
  private final List<Object> locks = Stream.generate(Object::new).limit(LOCKS).toList();

  /**
   * @param announce returns once the other nodes have been told of a user's new revision
   * @param isOurs whether it is for this node to end the user's expired bindings
   */
  public SharedRegistrations(
      SharedStore store, ObjLongConsumer<Impi> announce, Predicate<Impi> isOurs) {
    super(store, List.of());
    this.store = store;
    this.announce = announce;
    this.isOurs = isOurs;
    store.allRevised().forEach(this::adopt);
  }

  @Override
  public List<Impi> due(Instant now) {
    return super.due(now).stream().filter(isOurs).toList();
  }

  @Override
  public void begin(Impi impi) {
    bases.put(impi, revision(impi));
  }

  @Override
  public void end(Impi impi) {
    bases.remove(impi);
  }

  @Override
  public void put(ContactRegistration registration, boolean durably) throws Refusal {
    Impi impi = registration.impi();
    Revised next =
        new Revised(
            registration,
            registration.bindings().isEmpty()
                ? SharedStore.ABSENT
                : ThreadLocalRandom.current().nextLong(1, Long.MAX_VALUE));
    synchronized (lock(impi)) {
      if (!replace(Objects.requireNonNull(bases.get(impi)), next)) {
        throw new ConcurrentUpdateException();
      }
      adopt(next);
      bases.put(impi, next.revision());
    }
    // Outside the lock, which another node's announcement may need before ours can end.
    announce.accept(impi, next.revision());
  }

  /** The next {@link #catchUp} brings the stored state back. */
  @Override
  public void remember(ContactRegistration registration) {
    synchronized (lock(registration.impi())) {
      super.remember(registration);
      revisions.put(registration.impi(), UNSTORED);
    }
  }

  /** The user has had this revision. It may have a later one by now. */
  public void announced(Impi impi, long revision) {
    synchronized (lock(impi)) {
      if (revision(impi) != revision) {
        reload(impi);
      }
    }
  }

  /** Takes in every change that this node has not heard of. */
  public void catchUp() {
    Map<Impi, Long> stored = store.revisions();
    Stream.concat(stored.keySet().stream(), revisions.keySet().stream())
        .forEach(impi -> announced(impi, stored.getOrDefault(impi, SharedStore.ABSENT)));
  }

  private boolean replace(long basis, Revised next) throws Refusal {
    Impi impi = next.registration().impi();
    try {
      if (store.replace(basis, next)) {
        return true;
      }
      reload(impi);
      return false;
    } catch (RuntimeException e) {
      throw notStored();
    }
  }

  private void reload(Impi impi) {
    store
        .find(impi)
        .or(
            () ->
                of(ContactKey.of(impi))
                    .map(old -> new Revised(old.withBindings(List.of()), SharedStore.ABSENT)))
        .ifPresentOrElse(this::adopt, () -> revisions.remove(impi));
  }

  /** The revision comes last, so a change that rests on it has seen its state. */
  private void adopt(Revised user) {
    super.remember(user.registration());
    if (user.revision() == SharedStore.ABSENT) {
      revisions.remove(user.registration().impi());
    } else {
      revisions.put(user.registration().impi(), user.revision());
    }
  }

  private long revision(Impi impi) {
    return revisions.getOrDefault(impi, SharedStore.ABSENT);
  }

  private Object lock(Impi impi) {
    return locks.get(Math.floorMod(impi.hashCode(), LOCKS));
  }
}
