package org.sallyport.sipapp.scscf.registrar;

import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.registrar.Binding;
import org.sallyport.core.registrar.ContactRegistration;
import org.sallyport.cx.Sar;
import org.sallyport.cx.UserProfile;
import org.sallyport.sipapp.common.CoreTopology;

/**
 * Finds a served user by the identities that may be meant, likeliest first. A barred identity finds
 * none. The profile of a user who is not registered is asked for each time and never kept.
 */
public record Profiles(InstantSource clock, CoreTopology topology, Registrar registrar) {
  public Optional<ServedUserProfile> registered(List<Impu> candidates) {
    for (Impu impu : candidates) {
      for (ContactRegistration user : registrar.registrations().holding(impu)) {
        Optional<Binding> binding = user.serving(impu, clock.instant());
        if (binding.isPresent()) {
          return Optional.of(ServedUserProfile.in(binding.get(), impu));
        }
      }
    }
    return Optional.empty();
  }

  public boolean isHeld(List<Impu> candidates) {
    return candidates.stream().anyMatch(impu -> !registrar.registrations().holding(impu).isEmpty());
  }

  /** Fails if the HSS does. */
  public CompletableFuture<Optional<ServedUserProfile>> find(List<Impu> candidates) {
    if (candidates.isEmpty() || isHeld(candidates)) {
      return CompletableFuture.completedFuture(registered(candidates));
    }
    Impu impu = candidates.get(0);
    // TS 24.229 5.4.3.3, TS 29.228 6.1.2.1.
    Sar request =
        new Sar(
            Optional.empty(),
            List.of(impu),
            topology.scscfName(),
            Sar.Type.UNREGISTERED_USER,
            false);
    return registrar
        .hss()
        .ask(request)
        .thenCompose(
            saa ->
                saa.profile().isPresent()
                    ? registrar
                        .executor()
                        .submit(
                            saa.profile().get().impi(), impi -> settle(saa.profile().get(), impu))
                    : find(candidates.subList(1, candidates.size())));
  }

  /** If the user registered while we asked, the HSS may now hold it for unregistered. */
  private CompletableFuture<Optional<ServedUserProfile>> settle(UserProfile profile, Impu impu) {
    if (registrar.registrations().of(profile.impi()).stream()
        .anyMatch(user -> !user.contactKey().isEmergency() && user.binding(impu).isPresent())) {
      return registrar
          .tell(profile.impi(), impu, Sar.Type.RE_REGISTRATION)
          .thenApply(told -> registered(List.of(impu)));
    }
    return CompletableFuture.completedFuture(
        Optional.of(
                new ServedUserProfile(impu, profile.unbarred(), profile.criteriaOf(impu), false))
            .filter(user -> user.aliases().contains(impu)));
  }
}
