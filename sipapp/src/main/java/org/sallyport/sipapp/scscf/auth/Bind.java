package org.sallyport.sipapp.scscf.auth;

import java.time.Duration;
import java.time.InstantSource;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.sallyport.core.registrar.Binding;
import org.sallyport.core.registrar.ContactRegistration;
import org.sallyport.core.registrar.Subscription;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.cx.criteria.RegistrationType;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sipapp.chain.ChainResponse;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.common.Register;
import org.sallyport.sipapp.common.ReplacedContact;
import org.sallyport.sipapp.scscf.registrar.AuthenticatedRegister;
import org.sallyport.sipapp.scscf.registrar.NetworkActions;
import org.sallyport.sipapp.scscf.registrar.RegisterCopy;
import org.sallyport.sipapp.scscf.registrar.Registrar;
import org.sallyport.sipapp.scscf.registrar.ThirdPartyRegistration;

/** Registers or de-registers the sender, and sends the 200 (TS 24.229 5.4.1.2.2, 5.4.1.4). */
record Bind(
    InstantSource clock,
    CoreTopology topology,
    Registrar registrar,
    ThirdPartyRegistration servers,
    NetworkActions actions,
    Consumer<Binding> onRegistered)
    implements Interceptor<ScscfRegister> {
  private static final String FLOW_TIMER_SECONDS = "120";

  @Override
  public Step intercept(ScscfRegister request) {
    SipMessage message = request.message();
    AuthenticatedRegister sender =
        new AuthenticatedRegister(
            request.register(),
            request.authentication.orElseThrow(),
            request.isRefresh,
            message.entries("Path"),
            message.callId(),
            Long.parseLong(message.sequence()),
            request.granted,
            request.arrived);
    Optional<ContactRegistration> known =
        registrar.registrations().of(sender.register().contactKey());
    return Step.after(registrar.apply(sender), binding -> accept(request, known, binding));
  }

  private Step accept(
      ScscfRegister request, Optional<ContactRegistration> known, Optional<Binding> result) {
    Optional<Binding> before = known.flatMap(user -> user.binding(request.register().impu()));
    ChainResponse<?> ok = request.createResponse(200);
    ok.setHeader("Path", request.message().entries("Path"));

    request.authenticationInfo.ifPresent(
        info -> ok.setHeader("Authentication-Info", info.headerValue()));
    if (request.register().contactKey().isFlow()) {
      // RFC 5626 6. Under SAs no connection needs keeping open, and keep-alives would wake the
      // radio.
      ok.setHeader("Require", "outbound");
      if (request.authentication.orElseThrow().mechanism() != AccessMechanism.IPSEC) {
        ok.setHeader("Flow-Timer", FLOW_TIMER_SECONDS);
      }
    }
    result.ifPresent(
        binding -> {
          if (known.filter(user -> isToBeTold(user, request, binding)).isPresent()) {
            ok.setHeader(ReplacedContact.REASON.name(), ReplacedContact.REASON.value());
          }
          Duration left = Duration.between(clock.instant(), binding.expires());
          Duration lasts = request.granted.isZero() ? left : request.granted;
          ok.setHeader("Contact", binding.contact() + ";expires=" + Math.max(0, lasts.toSeconds()));
          ok.setHeader("Service-Route", SipUri.route(CoreTopology.ORIGINATING, topology.scscf()));
          ok.setHeader(
              "P-Associated-URI",
              binding.identities().stream()
                  .map(impu -> "<" + impu + ">")
                  .collect(Collectors.joining(", ")));
        });
    Step sent = ok.send();
    result.filter(any -> !request.register().contactKey().isEmergency()).ifPresent(onRegistered);
    result
        .or(() -> before)
        .filter(binding -> !binding.criteria().isEmpty())
        .ifPresent(binding -> tellServers(request, before, binding, ok.message()));
    return sent;
  }

  private static boolean isToBeTold(ContactRegistration old, ScscfRegister request, Binding next) {
    return !request.isRefresh
        && Registrar.hasMoved(old, next)
        && old.subscriptions().stream().anyMatch(Subscription::isPhones);
  }

  /** TS 24.229 5.4.1.7. */
  @SuppressWarnings("FutureReturnValueIgnored") // The phone has its answer already.
  private void tellServers(
      ScscfRegister request, Optional<Binding> before, Binding binding, SipMessage ok) {
    Register register = request.register();
    if (request.granted.isZero() && !register.deregisters()) {
      return;
    }
    RegistrationType type = RegistrationType.INITIAL;
    if (register.deregisters()) {
      type = RegistrationType.DEREGISTRATION;
    } else if (before.map(Bind::contactUri).equals(Optional.of(contactUri(binding)))) {
      type = RegistrationType.REFRESH;
    }
    servers
        .accepted(
            binding, type, request.granted, RegisterCopy.of(request.message(), register.impi(), ok))
        .thenAccept(
            mustEnd -> {
              if (mustEnd) {
                actions.reject(register.impi());
              }
            });
  }

  private static String contactUri(Binding binding) {
    return NameAddress.parse(binding.contact()).uri();
  }
}
