package org.sallyport.sipapp.scscf.registrar;

import java.time.InstantSource;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.registrar.AuthenticationResult;
import org.sallyport.core.registrar.Binding;
import org.sallyport.core.registrar.Challenge;
import org.sallyport.core.registrar.Challenges;
import org.sallyport.core.registrar.ContactRegistration;
import org.sallyport.core.registrar.Criteria;
import org.sallyport.core.registrar.Registrations;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.cx.Sar;
import org.sallyport.cx.UserProfile;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.common.HssClient;
import org.sallyport.sipapp.common.Register;

/** What a user's own REGISTER changes (TS 24.229 5.4.1.2.2, 5.4.1.4). */
public record Registrar(
    InstantSource clock,
    CoreTopology topology,
    Registrations registrations,
    Challenges challenges,
    LostBearers lostBearers,
    RegistrarExecutor executor,
    HssClient hss,
    Notifier notifier) {

  /** Gives the binding as it then stands, once that is on disk. */
  public CompletableFuture<Optional<Binding>> apply(AuthenticatedRegister request) {
    RegistrarExecutor.Work<Impi, Optional<Binding>> change =
        impi -> {
          Optional<ContactRegistration> known = registrations.of(request.register().contactKey());
          requireInOrder(request, known);
          if (request.changesNothing()) {
            return CompletableFuture.completedFuture(query(request, known));
          }
          return request.register().deregisters()
              ? deregister(request, known).thenApply(done -> Optional.<Binding>empty())
              : register(request, known).thenApply(Optional::of);
        };
    Impi user = request.register().impi();
    boolean asksHssFirst = !request.isRefresh() && !request.register().deregisters();
    return asksHssFirst ? executor.submitHere(user, change) : executor.submit(user, change);
  }

  /** Frees the user's assignment in the HSS, unless it is needed (TS 33.203 6.1.2). */
  @SuppressWarnings("FutureReturnValueIgnored") // Nothing depends on the answer.
  public void authenticationFailed(Challenge challenge, Sar.Type type) {
    executor.submit(
        challenge.impi(),
        impi ->
            !registrations.of(impi).isEmpty() || challenges.isOpen(challenge.contactKey())
                ? CompletableFuture.completedFuture(false)
                : tell(impi, challenge.impu(), type));
  }

  public static Refusal noRegistration() {
    return new Refusal(
        CoreReason.NO_REGISTRATION,
        "The registration or the challenge has ended. The phone must register anew.");
  }

  /** Tells the HSS of an end. It has happened whether or not the HSS takes note. */
  CompletableFuture<Boolean> tell(Impi impi, Impu impu, Sar.Type type) {
    return hss.ask(Sar.of(impi, impu, topology.scscfName(), type))
        .handle((answer, failure) -> failure == null && answer.result().isSuccess());
  }

  /** The same for the end of one contact's binding. */
  CompletableFuture<Boolean> tellEnd(ContactKey ended, Impu impu, Sar.Type type) {
    return typeOfEnd(ended, impu, type)
        .map(told -> tell(ended.impi(), impu, told))
        .orElse(CompletableFuture.completedFuture(true));
  }

  /**
   * Empty while another contact keeps the user registered. For a call-back, the HSS must go on
   * naming us.
   */
  Optional<Sar.Type> typeOfEnd(ContactKey ended, Impu impu, Sar.Type type) {
    List<ContactRegistration> others =
        others(ended).filter(user -> user.binding(impu).isPresent()).toList();
    if (others.isEmpty()) {
      return Optional.of(type);
    }
    return Optional.of(Sar.Type.USER_DEREGISTRATION_STORE_SERVER_NAME)
        .filter(any -> others.stream().allMatch(user -> user.contactKey().isEmergency()));
  }

  private Stream<ContactRegistration> others(ContactKey key) {
    return registrations.of(key.impi()).stream().filter(user -> !user.contactKey().equals(key));
  }

  /**
   * Under other keys. A plain contact replaces the user's flows, and a flow the plain contact of
   * its own device (TS 24.229 5.4.1.2.2).
   */
  private List<ContactRegistration> replacedBy(AuthenticatedRegister request) {
    ContactKey key = request.register().contactKey();
    if (key.isEmergency() || request.isRefresh()) {
      return List.of();
    }
    return others(key)
        .filter(user -> !user.contactKey().isEmergency())
        .filter(user -> key.instanceId().map(id -> isPlainContactOf(id, user)).orElse(true))
        .toList();
  }

  private static boolean isPlainContactOf(String instanceId, ContactRegistration user) {
    return !user.contactKey().isFlow()
        && user.bindings().stream()
            .anyMatch(
                binding ->
                    binding.contact().toLowerCase(Locale.ROOT).contains("<" + instanceId + ">"));
  }

  private void requireInOrder(AuthenticatedRegister request, Optional<ContactRegistration> known)
      throws Refusal {
    AuthenticationResult authentication = request.authentication();
    if (request.isRefresh()
        && known.filter(user -> user.authentication().isSameAs(authentication)).isEmpty()) {
      throw noRegistration();
    }
    if (authentication.bearer().isPresent()
        && lostBearers.since(request.register().impi(), request.arrived())) {
      throw new Refusal(
          CoreReason.NO_BEARER, "The bearer ended while the REGISTER was on its way.");
    }
    for (ContactRegistration old :
        Stream.concat(known.stream(), replacedBy(request).stream()).toList()) {
      requireNoWeaker(authentication.mechanism(), old.authentication().mechanism());
    }
    if (known.isEmpty()) {
      return;
    }
    boolean overtaken =
        known
            .get()
            .binding(request.register().impu())
            .filter(
                old ->
                    old.callId().equals(request.callId()) && old.sequence() >= request.sequence())
            .isPresent();
    if (overtaken && request.isRefresh() && !request.changesNothing()) {
      throw new Refusal(
          CoreReason.REGISTER_OUT_OF_ORDER, "A REGISTER with a higher CSeq has come already.");
    }
  }

  /** TS 33.203 P.4.2: the scheme of a registration does not change. */
  private static void requireNoWeaker(AccessMechanism offered, AccessMechanism inForce)
      throws Refusal {
    if (offered.isWeakerThan(inForce)) {
      throw new Refusal(
          CoreReason.WEAKER_MECHANISM,
          "The user is registered with "
              + inForce.token()
              + ", which "
              + offered.token()
              + " cannot replace. If that phone has gone, end it with: sallyport deregister");
    }
  }

  private static Optional<Binding> query(
      AuthenticatedRegister request, Optional<ContactRegistration> known) throws Refusal {
    if (!request.isRefresh()) {
      throw new Refusal(
          CoreReason.MALFORMED_REGISTER, "A REGISTER that authenticates needs a Contact.");
    }
    return known.flatMap(user -> user.binding(request.register().impu()));
  }

  private CompletableFuture<Binding> register(
      AuthenticatedRegister request, Optional<ContactRegistration> known) throws Refusal {
    Impi impi = request.register().impi();
    Impu impu = request.register().impu();
    Optional<Binding> before = known.flatMap(user -> user.binding(impu));
    if (request.isRefresh() && before.isPresent()) {
      return bind(
          request,
          known,
          before.get().identities(),
          before.get().barred(),
          before.get().criteria());
    }
    ContactKey key = request.register().contactKey();
    if (key.isFlow() && known.isEmpty()) {
      Register.requireRoomForFlow(
          others(key).filter(user -> user.contactKey().isFlow()).count(), topology.config().get());
    }
    Sar.Type type = typeOfStart(key, impu);
    return executor.then(
        hss.ask(Sar.of(impi, impu, topology.scscfName(), type)),
        saa -> {
          if (!saa.result().isSuccess()) {
            throw HssClient.refusal(saa.result(), impi, impu);
          }
          UserProfile profile =
              saa.profile()
                  .orElseThrow(
                      () -> Refusal.forNow(CoreReason.HSS_FAILED, "The HSS sent no user profile."));
          if (key.isEmergency()) {
            // TS 24.229 5.4.8.2: neither barring nor filter criteria apply.
            return profile.unbarred().isEmpty()
                ? bind(request, known, profile.barred(), List.of(), Map.of())
                : bind(request, known, profile.unbarred(), profile.barred(), Map.of());
          }
          if (profile.unbarred().isEmpty()) {
            throw new Refusal(
                CoreReason.ALL_IDENTITIES_BARRED,
                "The profile has no identity that is not barred. Give the subscriber an MSISDN in the HSS: Open5GS bars the identity that comes from the IMSI.");
          }
          return bind(request, known, profile.unbarred(), profile.barred(), profile.criteria());
        });
  }

  /**
   * The profile is always asked for, and some HSSs send it only for these types. An emergency
   * contact alone leaves the user unregistered for all else (TS 23.167 6.2.4).
   */
  private Sar.Type typeOfStart(ContactKey key, Impu impu) {
    if (registrations.of(key.impi()).stream()
        .anyMatch(user -> !user.contactKey().isEmergency() && user.binding(impu).isPresent())) {
      return Sar.Type.RE_REGISTRATION;
    }
    return key.isEmergency() ? Sar.Type.UNREGISTERED_USER : Sar.Type.REGISTRATION;
  }

  private CompletableFuture<Binding> bind(
      AuthenticatedRegister request,
      Optional<ContactRegistration> known,
      List<Impu> identities,
      List<Impu> barred,
      Map<Impu, Criteria> criteria)
      throws Refusal {
    Register register = request.register();
    NameAddress contact = register.contact().orElseThrow();
    Map<String, String> features = new LinkedHashMap<>(contact.parameters());
    features.remove("expires");
    Binding binding =
        new Binding(
            register.impu(),
            identities,
            barred,
            criteria,
            new NameAddress(contact.uri(), features).toString(),
            request.callId(),
            request.sequence(),
            clock.instant().plus(request.granted()));
    Optional<ContactRegistration> same = known.filter(user -> user.path().equals(request.path()));
    Optional<ContactRegistration> left =
        same.filter(user -> !request.isRefresh() && hasMoved(user, binding));
    ContactRegistration after =
        left.map(ContactRegistration::withoutPhones)
            .or(() -> same)
            .map(user -> request.isRefresh() ? user : user.with(request.authentication()))
            .orElse(
                new ContactRegistration(
                    register.contactKey(),
                    request.authentication(),
                    request.path(),
                    List.of(),
                    List.of()))
            .with(binding);
    boolean identitiesChange =
        same.isPresent()
            && same.get()
                .binding(register.impu())
                .filter(old -> old.identities().equals(identities))
                .isEmpty();
    if (identitiesChange) {
      notifier.publish(same.get(), after, ContactEvent.REGISTERED);
    } else {
      // Our own P-CSCF forces the one database to disk before it passes the 200 on.
      registrations.put(after, !topology.isAllInOne() || topology.ownFlow(after.path()).isEmpty());
    }
    known.filter(user -> same.isEmpty()).ifPresent(notifier::displaced);
    left.ifPresent(notifier::moved);
    for (ContactRegistration old : replacedBy(request)) {
      notifier.publishAnyway(old, old.withBindings(List.of()), ContactEvent.REJECTED);
    }
    return CompletableFuture.completedFuture(binding);
  }

  /** Whether the new contact is at another host than all that the user had. */
  public static boolean hasMoved(ContactRegistration user, Binding next) {
    Function<Binding, Optional<String>> host =
        binding -> NameAddress.parse(binding.contact()).sipUri().map(SipUri::host);
    return user.bindings().stream().map(host).noneMatch(host.apply(next)::equals);
  }

  private CompletableFuture<Boolean> deregister(
      AuthenticatedRegister request, Optional<ContactRegistration> known) throws Refusal {
    Register register = request.register();
    Optional<Binding> ended = known.flatMap(user -> user.binding(register.impu()));
    // A SIM that has just authenticated may remove a contact that it has forgotten.
    if (request.isRefresh() && ended.filter(binding -> names(register, binding)).isEmpty()) {
      throw new Refusal(CoreReason.UNKNOWN_CONTACT, "The contact to remove is not registered.");
    }
    if (ended.isPresent()) {
      ContactRegistration before = known.orElseThrow();
      List<Binding> rest =
          before.bindings().stream().filter(other -> !other.equals(ended.get())).toList();
      notifier.publish(before, before.withBindings(rest), ContactEvent.UNREGISTERED);
    }
    return tellEnd(register.contactKey(), register.impu(), Sar.Type.USER_DEREGISTRATION);
  }

  private static boolean names(Register register, Binding binding) {
    SipUri bound = NameAddress.parse(binding.contact()).sipUri().orElseThrow();
    return register.contacts().stream()
        .anyMatch(
            contact ->
                contact.uri().equals("*")
                    || contact.sipUri().filter(bound::isSameAddress).isPresent());
  }
}
