package org.sallyport.sipapp.scscf.registrar;

import java.time.InstantSource;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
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
    if (known.isEmpty()) {
      return;
    }
    AccessMechanism inForce = known.get().authentication().mechanism();
    if (authentication.mechanism().isWeakerThan(inForce)) {
      // TS 33.203 P.4.2: the scheme of a registration does not change.
      throw new Refusal(
          CoreReason.WEAKER_MECHANISM,
          "The user is registered with "
              + inForce.token()
              + ", which "
              + authentication.mechanism().token()
              + " cannot replace. If that phone has gone, end it with: sallyport deregister");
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
    // The profile is always asked for, and some HSSs send it only for these two types.
    Sar.Type type = before.isPresent() ? Sar.Type.RE_REGISTRATION : Sar.Type.REGISTRATION;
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
          if (profile.unbarred().isEmpty()) {
            throw new Refusal(
                CoreReason.ALL_IDENTITIES_BARRED,
                "The profile has no identity that is not barred. Give the subscriber an MSISDN in the HSS: Open5GS bars the identity that comes from the IMSI.");
          }
          return bind(request, known, profile.unbarred(), profile.barred(), profile.criteria());
        });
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
    ContactRegistration after =
        same.map(user -> request.isRefresh() ? user : user.with(request.authentication()))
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
    return CompletableFuture.completedFuture(binding);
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
    return tell(register.impi(), register.impu(), Sar.Type.USER_DEREGISTRATION);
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
