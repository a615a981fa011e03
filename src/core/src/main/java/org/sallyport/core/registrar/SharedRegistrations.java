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
  private final ObjLongConsumer<ContactKey> announce;
  private final Predicate<Impi> isOurs;
  private final Map<ContactKey, Long> revisions = new ConcurrentHashMap<>();

  /** For each user that is being changed, the revisions that the change rests on. */
  private final Map<Impi, Map<ContactKey, Long>> bases = new ConcurrentHashMap<>();

  /** Under its lock a contact is read or written, and the result put in force, as one step. */
  private final List<Object> locks = Stream.generate(Object::new).limit(LOCKS).toList();

  /**
   * @param announce returns once the other nodes have been told of a contact's new revision
   * @param isOurs whether it is for this node to end the user's expired bindings
   */
  public SharedRegistrations(
      SharedStore store, ObjLongConsumer<ContactKey> announce, Predicate<Impi> isOurs) {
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
    Map<ContactKey, Long> basis = new ConcurrentHashMap<>();
    of(impi).forEach(contact -> basis.put(contact.contactKey(), revision(contact.contactKey())));
    bases.put(impi, basis);
  }

  @Override
  public void end(Impi impi) {
    bases.remove(impi);
  }

  @Override
  public void put(ContactRegistration registration, boolean durably) throws Refusal {
    ContactKey key = registration.contactKey();
    Revised next =
        new Revised(
            registration,
            registration.bindings().isEmpty()
                ? SharedStore.ABSENT
                : ThreadLocalRandom.current().nextLong(1, Long.MAX_VALUE));
    Map<ContactKey, Long> basis = Objects.requireNonNull(bases.get(key.impi()));
    synchronized (lock(key)) {
      if (!replace(basis.getOrDefault(key, SharedStore.ABSENT), next)) {
        throw new ConcurrentUpdateException();
      }
      adopt(next);
      basis.put(key, next.revision());
    }
    // Outside the lock, which another node's announcement may need before ours can end.
    announce.accept(key, next.revision());
  }

  /** The next {@link #catchUp} brings the stored state back. */
  @Override
  public void remember(ContactRegistration registration) {
    synchronized (lock(registration.contactKey())) {
      super.remember(registration);
      revisions.put(registration.contactKey(), UNSTORED);
    }
  }

  /** The contact has had this revision. It may have a later one by now. */
  public void announced(ContactKey key, long revision) {
    synchronized (lock(key)) {
      if (revision(key) != revision) {
        reload(key);
      }
    }
  }

  /** Takes in every change that this node has not heard of. */
  public void catchUp() {
    Map<ContactKey, Long> stored = store.revisions();
    Stream.concat(stored.keySet().stream(), revisions.keySet().stream())
        .forEach(key -> announced(key, stored.getOrDefault(key, SharedStore.ABSENT)));
  }

  private boolean replace(long basis, Revised next) throws Refusal {
    ContactKey key = next.registration().contactKey();
    try {
      if (store.replace(basis, next)) {
        return true;
      }
      reload(key);
      return false;
    } catch (RuntimeException e) {
      throw notStored();
    }
  }

  private void reload(ContactKey key) {
    store
        .find(key)
        .or(() -> of(key).map(old -> new Revised(old.withBindings(List.of()), SharedStore.ABSENT)))
        .ifPresentOrElse(this::adopt, () -> revisions.remove(key));
  }

  /** The revision comes last, so a change that rests on it has seen its state. */
  private void adopt(Revised user) {
    super.remember(user.registration());
    if (user.revision() == SharedStore.ABSENT) {
      revisions.remove(user.registration().contactKey());
    } else {
      revisions.put(user.registration().contactKey(), user.revision());
    }
  }

  private long revision(ContactKey key) {
    return revisions.getOrDefault(key, SharedStore.ABSENT);
  }

  private Object lock(ContactKey key) {
    return locks.get(Math.floorMod(key.hashCode(), LOCKS));
  }
}
