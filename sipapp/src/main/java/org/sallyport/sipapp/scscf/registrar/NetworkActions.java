package org.sallyport.sipapp.scscf.registrar;

import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.registrar.Binding;
import org.sallyport.core.registrar.Challenge;
import org.sallyport.core.registrar.ContactRegistration;
import org.sallyport.core.registrar.Registrations;
import org.sallyport.core.registrar.Subscription;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.Rtr;
import org.sallyport.cx.Sar;
import org.sallyport.cx.UserProfile;
import org.sallyport.state.RuntimeRegistry;

/** What the operator, the HSS and the clock do to registrations (TS 24.229 5.4.1.5, 5.4.1.6). */
public final class NetworkActions implements RuntimeRegistry.Registrar {
  private final SettingsSource config;
  private final InstantSource clock;
  private final Registrations registrations;
  private final RegistrarExecutor executor;
  private final Registrar registrar;
  private final Notifier notifier;

  public NetworkActions(
      SettingsSource config,
      InstantSource clock,
      Registrations registrations,
      RegistrarExecutor executor,
      Registrar registrar,
      Notifier notifier) {
    this.config = config;
    this.clock = clock;
    this.registrations = registrations;
    this.executor = executor;
    this.registrar = registrar;
    this.notifier = notifier;
  }

  @Override
  public int registrations() {
    return registrations.size();
  }

  @Override
  public boolean deregister(Impi impi) {
    return reject(impi).join();
  }

  /** The same without waiting. */
  public CompletableFuture<Boolean> reject(Impi impi) {
    return ifRegistered(
        impi,
        user -> {
          notifier.publish(user, user.withBindings(List.of()), ContactEvent.REJECTED);
          return tellHss(
              user.contactKey(), user.bindings(), Sar.Type.ADMINISTRATIVE_DEREGISTRATION);
        });
  }

  @Override
  public boolean reauthenticate(Impi impi) {
    return shorten(impi).join();
  }

  /** The same without waiting. */
  public CompletableFuture<Boolean> shorten(Impi impi) {
    return ifRegistered(
        impi,
        user -> {
          // A phone that cannot be told keeps its time, and is challenged when it refreshes.
          boolean listens = user.subscriptions().stream().anyMatch(Subscription::isPhones);
          Instant limit = clock.instant().plus(config.get(SettingKeys.REG_AWAIT_AUTH));
          List<Binding> shortened =
              user.bindings().stream()
                  .map(old -> listens && old.expires().isAfter(limit) ? old.until(limit) : old)
                  .toList();
          notifier.publish(
              user,
              user.with(user.authentication().spend()).withBindings(shortened),
              ContactEvent.SHORTENED);
          return CompletableFuture.completedFuture(true);
        });
  }

  @Override
  public boolean isSubscribed(Impi impi) {
    return registrations.of(impi).stream()
        .flatMap(user -> user.subscriptions().stream())
        .anyMatch(regEvent -> regEvent.isPhones() && regEvent.expires().isAfter(clock.instant()));
  }

  /** Ends the challenges and the bindings whose time is up. */
  @SuppressWarnings("FutureReturnValueIgnored") // The next call takes up whatever is left.
  public void expire() {
    registrar.lostBearers().forgetOld(clock.instant());
    for (Challenge unanswered : registrar.challenges().expire()) {
      registrar.authenticationFailed(unanswered, Sar.Type.AUTHENTICATION_TIMEOUT);
    }
    for (Impi impi : registrations.due(clock.instant())) {
      if (!executor.isBusy(impi)) {
        ifRegistered(impi, this::dropExpired);
      }
    }
  }

  /** TS 29.228 6.1.3.1. The HSS knows already, so it gets no SAR. */
  CompletableFuture<CxResult> terminate(Rtr request) {
    registrar.lostBearers().add(request.impi(), clock.instant());
    return request.endsOnlyEarlyIms()
        ? executor.submit(request.impi(), this::endEarlyIms)
        : end(request).thenApply(known -> CxResult.SUCCESS);
  }

  /** Ends the bindings of an identity that the HSS no longer knows, as its RTR would have. */
  public CompletableFuture<Boolean> endUnknown(Impi impi, Impu impu) {
    return end(new Rtr(impi, List.of(impu), Rtr.Cause.PERMANENT_TERMINATION, Optional.empty()));
  }

  /** TR 33.978 6.2.1. The phone is not told: its address may be someone else's by now. */
  private CompletableFuture<CxResult> endEarlyIms(Impi impi) throws Refusal {
    Map<Boolean, List<ContactRegistration>> early =
        registrations.of(impi).stream()
            .collect(
                Collectors.partitioningBy(
                    user -> user.authentication().mechanism() == AccessMechanism.GIBA));
    for (ContactRegistration user : early.getOrDefault(true, List.of())) {

      notifier.publish(
          user, user.withBindings(List.of()).withoutPhones(), ContactEvent.DEACTIVATED);
    }
    return CompletableFuture.completedFuture(
        early.getOrDefault(false, List.of()).isEmpty() ? CxResult.SUCCESS : Rtr.STILL_REGISTERED);
  }

  private CompletableFuture<Boolean> end(Rtr request) {
    return ifRegistered(
        request.impi(),
        user -> {
          List<Binding> rest =
              user.bindings().stream()
                  .filter(
                      binding ->
                          !request.impus().isEmpty()
                              && request.impus().stream().noneMatch(binding::covers))
                  .toList();
          // An emergency registration stays until it expires (TS 29.228 6.1.3.1).
          if (rest.equals(user.bindings()) || user.contactKey().isEmergency()) {
            return CompletableFuture.completedFuture(false);
          }
          boolean comeBack = request.cause() != Rtr.Cause.PERMANENT_TERMINATION;
          notifier.publish(
              user,
              user.withBindings(rest),
              comeBack ? ContactEvent.DEACTIVATED : ContactEvent.REJECTED);
          return CompletableFuture.completedFuture(true);
        });
  }

  /** TS 29.228 6.2.2.1. */
  CompletableFuture<Boolean> replaceProfile(Impi impi, Optional<UserProfile> pushed) {
    return ifRegistered(
        impi,
        user -> {
          if (pushed.isPresent() && !user.contactKey().isEmergency()) {
            List<Binding> changed =
                user.bindings().stream()
                    .map(binding -> withProfile(binding, pushed.get()))
                    .filter(binding -> !binding.identities().isEmpty())
                    .toList();
            if (identities(changed).equals(identities(user.bindings()))) {
              notifier.store(user, user.withBindings(changed));
            } else {
              notifier.publish(user, user.withBindings(changed), ContactEvent.REGISTERED);
            }
          }
          return CompletableFuture.completedFuture(true);
        });
  }

  private static List<List<Impu>> identities(List<Binding> bindings) {
    return bindings.stream().map(Binding::identities).toList();
  }

  private static Binding withProfile(Binding binding, UserProfile profile) {
    return profile.implicitSet().stream().anyMatch(identity -> binding.covers(identity.impu()))
        ? binding.withProfile(profile.unbarred(), profile.barred(), profile.criteria())
        : binding;
  }

  private CompletableFuture<Boolean> dropExpired(ContactRegistration user) {
    Instant now = clock.instant();
    Map<Boolean, List<Binding>> live =
        user.bindings().stream()
            .collect(Collectors.partitioningBy(binding -> binding.expires().isAfter(now)));
    List<Binding> expired = live.getOrDefault(false, List.of());
    if (!expired.isEmpty()) {
      notifier.publishAnyway(
          user, user.withBindings(live.getOrDefault(true, List.of())), ContactEvent.EXPIRED);
    }
    return tellHss(user.contactKey(), expired, Sar.Type.TIMEOUT_DEREGISTRATION);
  }

  private CompletableFuture<Boolean> tellHss(
      ContactKey contactKey, List<Binding> ended, Sar.Type type) {
    return CompletableFuture.allOf(
            ended.stream()
                .map(binding -> registrar.tellEnd(contactKey, binding.registered(), type))
                .toArray(CompletableFuture<?>[]::new))
        .thenApply(done -> true);
  }

  /** Changes each contact of the user. False if there is none. */
  private CompletableFuture<Boolean> ifRegistered(
      Impi impi, RegistrarExecutor.Work<ContactRegistration, Boolean> change) {
    return executor.submit(
        impi,
        user -> {
          CompletableFuture<Boolean> any = CompletableFuture.completedFuture(false);
          for (ContactRegistration contact : registrations.of(user)) {
            any = any.thenCombine(change.with(contact), Boolean::logicalOr);
          }
          return any;
        });
  }
}
