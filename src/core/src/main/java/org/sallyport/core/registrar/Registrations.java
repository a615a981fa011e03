package org.sallyport.core.registrar;

import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Refusal;

/** The S-CSCF's registrations. Anyone may read; changes to one user must come one at a time. */
public sealed class Registrations permits SharedRegistrations {
  private final RegistrationStore store;
  private final Map<Impi, ContactRegistration> byImpi = new ConcurrentHashMap<>();
  private final Map<Impu, List<Impi>> byImpu = new ConcurrentHashMap<>();
  private final NavigableSet<Due> agenda =
      new ConcurrentSkipListSet<>(
          Comparator.comparing(Due::at).thenComparing(due -> due.impi().value()));

  private record Due(Instant at, Impi impi) {}

  public Registrations(RegistrationStore store, List<ContactRegistration> stored) {
    this.store = store;
    stored.forEach(this::file);
  }

  public Optional<ContactRegistration> of(Impi impi) {
    return Optional.ofNullable(byImpi.get(impi));
  }

  /** Those that hold the identity, barred or not. Several users may share one. */
  public List<ContactRegistration> holding(Impu impu) {
    return byImpu.getOrDefault(impu, List.of()).stream()
        .flatMap(impi -> of(impi).stream())
        .toList();
  }

  public int size() {
    return byImpi.size();
  }

  /** The users that have an expired binding. */
  public List<Impi> due(Instant now) {
    return agenda.stream().takeWhile(due -> !due.at().isAfter(now)).map(Due::impi).toList();
  }

  public List<ContactRegistration> all() {
    return List.copyOf(byImpi.values());
  }

  /** A change to the user begins, which rests on what is read from now on. */
  public void begin(Impi impi) {}

  /** That change has ended, well or not. */
  public void end(Impi impi) {}

  /** Stores the registration, and then puts it in force. One without bindings is deleted. */
  public void put(ContactRegistration registration, boolean durably) throws Refusal {
    try {
      if (registration.bindings().isEmpty()) {
        store.delete(registration.impi());
      } else {
        store.save(registration);
      }
      if (durably) {
        store.sync();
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

  private void file(ContactRegistration registration) {
    Impi impi = registration.impi();
    boolean ended = registration.bindings().isEmpty();
    ContactRegistration before = ended ? byImpi.remove(impi) : byImpi.put(impi, registration);
    Set<Impu> held = identities(registration);
    Set<Impu> heldBefore = before == null ? Set.of() : identities(before);
    if (before != null) {
      agenda.remove(new Due(before.firstExpiry(), impi));
    }
    if (!ended) {
      agenda.add(new Due(registration.firstExpiry(), impi));
    }
    held.stream()
        .filter(impu -> !heldBefore.contains(impu))
        .forEach(impu -> byImpu.merge(impu, List.of(impi), Registrations::joined));
    heldBefore.stream()
        .filter(impu -> !held.contains(impu))
        .forEach(impu -> byImpu.computeIfPresent(impu, (key, users) -> without(users, impi)));
  }

  private static Set<Impu> identities(ContactRegistration registration) {
    return registration.bindings().stream()
        .flatMap(binding -> Stream.concat(binding.identities().stream(), binding.barred().stream()))
        .collect(Collectors.toSet());
  }

  private static List<Impi> joined(List<Impi> one, List<Impi> other) {
    return Stream.concat(one.stream(), other.stream()).toList();
  }

  private static @Nullable List<Impi> without(List<Impi> users, Impi gone) {
    List<Impi> rest = users.stream().filter(user -> !user.equals(gone)).toList();
    return rest.isEmpty() ? null : rest;
  }
}
