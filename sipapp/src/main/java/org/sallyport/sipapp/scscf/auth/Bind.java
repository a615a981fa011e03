package org.sallyport.sipapp.scscf.auth;

import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import javax.servlet.sip.SipServletResponse;
import org.sallyport.container.Headers;
import org.sallyport.core.registrar.Binding;
import org.sallyport.cx.criteria.RegistrationType;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.common.Register;
import org.sallyport.sipapp.scscf.registrar.AuthenticatedRegister;
import org.sallyport.sipapp.scscf.registrar.NetworkActions;
import org.sallyport.sipapp.scscf.registrar.RegisterCopy;
import org.sallyport.sipapp.scscf.registrar.Registrar;
import org.sallyport.sipapp.scscf.registrar.ThirdPartyRegistration;

/** Registers or de-registers the sender, and sends the 200 (TS 24.229 5.4.1.2.2, 5.4.1.4). */
public record Bind(
    InstantSource clock,
    CoreTopology topology,
    Registrar registrar,
    ThirdPartyRegistration servers,
    NetworkActions actions)
    implements Interceptor<ScscfRegister> {
  /** The user part of our Service-Route entry. */
  public static final String ORIGINATING = "orig";

  private static final String FLOW_TIMER_SECONDS = "120";

  @Override
  public Step intercept(ScscfRegister handling) {
    SipMessage request = handling.original();
    AuthenticatedRegister sender =
        new AuthenticatedRegister(
            handling.register(),
            handling.authentication.orElseThrow(),
            handling.isRefresh,
            request.entries("Path"),
            request.callId(),
            Long.parseLong(request.sequence()),
            handling.granted,
            handling.arrived);
    Optional<Binding> before =
        registrar
            .registrations()
            .of(sender.register().impi())
            .flatMap(user -> user.binding(sender.register().impu()));
    return Step.after(registrar.apply(sender), binding -> accept(handling, before, binding));
  }

  private Step accept(ScscfRegister handling, Optional<Binding> before, Optional<Binding> result) {
    SipServletResponse ok = handling.request().createResponse(200);
    Headers.set(ok, "Path", handling.original().entries("Path"));
    Headers.remove(ok, "Contact");
    handling.authenticationInfo.ifPresent(
        info -> Headers.set(ok, "Authentication-Info", info.headerValue()));
    if (usesOutbound(handling)) {
      Headers.set(ok, "Require", "outbound");
      Headers.set(ok, "Flow-Timer", FLOW_TIMER_SECONDS);
    }
    result.ifPresent(
        binding -> {
          Duration left = Duration.between(clock.instant(), binding.expires());
          Duration lasts = handling.granted.isZero() ? left : handling.granted;
          Headers.set(
              ok, "Contact", binding.contact() + ";expires=" + Math.max(0, lasts.toSeconds()));
          Headers.set(ok, "Service-Route", SipUri.route(ORIGINATING, topology.scscf()));
          Headers.set(
              ok,
              "P-Associated-URI",
              binding.identities().stream()
                  .map(impu -> "<" + impu + ">")
                  .collect(Collectors.joining(", ")));
        });
    Step sent = handling.send(ok);
    result
        .or(() -> before)
        .filter(binding -> !binding.criteria().isEmpty())
        .ifPresent(binding -> tellServers(handling, before, binding, ok));
    return sent;
  }

  /** TS 24.229 5.4.1.7. */
  @SuppressWarnings("FutureReturnValueIgnored") // The phone has its answer already.
  private void tellServers(
      ScscfRegister handling, Optional<Binding> before, Binding binding, SipServletResponse ok) {
    Register register = handling.register();
    if (handling.granted.isZero() && !register.deregisters()) {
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
            binding,
            type,
            handling.granted,
            RegisterCopy.of(handling.context(), register.impi(), ok))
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

  /** RFC 5626 6. */
  private static boolean usesOutbound(ScscfRegister handling) {
    List<String> path = handling.original().entries("Path");
    return handling.original().entries("Supported").contains("outbound")
        && handling.register().contact().flatMap(contact -> contact.parameter("reg-id")).isPresent()
        && NameAddress.parse(path.get(path.size() - 1))
            .sipUri()
            .filter(edge -> edge.parameters().containsKey("ob"))
            .isPresent();
  }
}
