package org.sallyport.core.registrar;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.identity.Due;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Refusal;

/**
 * The S-CSCF's registrations. Anyone may read; changes to one user's contacts must come one at a
 * time.
 */
public sealed class Registrations permits SharedRegistrations {
  private final RegistrationStore store;
  private final Map<ContactKey, ContactRegistration> byContact = new ConcurrentHashMap<>();
  private final Map<Impi, List<ContactKey>> byImpi = new ConcurrentHashMap<>();
  private final Map<Impu, List<ContactKey>> byImpu = new ConcurrentHashMap<>();
  private final NavigableSet<Due> expiries = new ConcurrentSkipListSet<>();

  public Registrations(RegistrationStore store, List<ContactRegistration> stored) {
    this.store = store;
    stored.forEach(this::file);
  }

  public Optional<ContactRegistration> of(ContactKey contactKey) {
    return Optional.ofNullable(byContact.get(contactKey));
  }

  /** All contacts of the user. */
  public List<ContactRegistration> of(Impi impi) {
    return find(byImpi.getOrDefault(impi, List.of()));
  }

  /**
   * Those that hold the identity, barred or not, and not for emergencies alone. Several users may
   * share one.
   */
  public List<ContactRegistration> holding(Impu impu) {
    return allHolding(impu).stream().filter(user -> !user.contactKey().isEmergency()).toList();
  }

  public List<ContactRegistration> allHolding(Impu impu) {
    return find(byImpu.getOrDefault(impu, List.of()));
  }

  public int size() {
    return byContact.size();
  }

  /** The users that have an expired binding. */
  public List<Impi> due(Instant now) {
    return expiries.stream()
        .takeWhile(due -> !due.at().isAfter(now))
        .map(due -> due.contactKey().impi())
        .distinct()
        .toList();
  }

  public List<ContactRegistration> all() {
    return List.copyOf(byContact.values());
  }

  /** A change to the user begins, which rests on what is read from now on. */
  public void begin(Impi impi) {}

  /** That change has ended, well or not. */
  public void end(Impi impi) {}

  /** Stores the registration, and then puts it in force. One without bindings is deleted. */
  public void put(ContactRegistration registration, boolean durably) throws Refusal {
    try {
      if (registration.bindings().isEmpty()) {
        store.delete(registration.contactKey());
      } else {
        store.save(registration);
      }
      if (durably) {
        store.awaitDisk();
      }
    } catch (RuntimeException e) {
      throw notStored();
    }
    remember(registration);
  }

  /** Puts it in force without storing it: for a change that a restart would make again. */
  public void remember(ContactRegistration registration) {
    file(registration);
  }

  static Refusal notStored() {
    return Refusal.forNow(
        CoreReason.STORE_FAILED,
        "The registration could not be stored. The server's log has the cause.");
  }

  private List<ContactRegistration> find(List<ContactKey> keys) {
    List<ContactRegistration> found = new ArrayList<>(keys.size());
    keys.forEach(key -> of(key).ifPresent(found::add));
    return Collections.unmodifiableList(found);
  }

  private void file(ContactRegistration registration) {
    ContactKey key = registration.contactKey();
    boolean ended = registration.bindings().isEmpty();
    ContactRegistration before = ended ? byContact.remove(key) : byContact.put(key, registration);
    if (before != null) {
      expiries.remove(new Due(before.firstExpiry(), key));
    }
    if (!ended) {
      expiries.add(new Due(registration.firstExpiry(), key));
    }
    reindex(
        byImpi,
        key,
        before == null ? Set.of() : Set.of(key.impi()),
        ended ? Set.of() : Set.of(key.impi()));
    reindex(byImpu, key, before == null ? Set.of() : identities(before), identities(registration));
  }

  private static <T> void reindex(
      Map<T, List<ContactKey>> index, ContactKey key, Set<T> before, Set<T> after) {
    List<ContactKey> alone = List.of(key);
    for (T name : after) {
      if (!before.contains(name)) {
        index.merge(name, alone, Registrations::joined);
      }
    }
    for (T name : before) {
      if (!after.contains(name)) {
        index.computeIfPresent(name, (same, keys) -> without(keys, key));
      }
    }
  }

  private static Set<Impu> identities(ContactRegistration registration) {
    Set<Impu> all = new HashSet<>();
    for (Binding binding : registration.bindings()) {
      all.addAll(binding.identities());
      all.addAll(binding.barred());
    }
    return all;
  }

  private static List<ContactKey> joined(List<ContactKey> one, List<ContactKey> other) {
    return Stream.concat(one.stream(), other.stream()).toList();
  }

  private static @Nullable List<ContactKey> without(List<ContactKey> keys, ContactKey gone) {
    List<ContactKey> rest = keys.stream().filter(key -> !key.equals(gone)).toList();
    return rest.isEmpty() ? null : rest;
  }
}
