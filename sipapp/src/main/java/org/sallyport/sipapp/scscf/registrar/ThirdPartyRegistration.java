package org.sallyport.sipapp.scscf.registrar;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.registrar.Binding;
import org.sallyport.core.registrar.ContactRegistration;
import org.sallyport.core.registrar.Criteria;
import org.sallyport.core.registrar.Registrations;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.cx.criteria.FilterCriteria;
import org.sallyport.cx.criteria.RegistrationType;
import org.sallyport.cx.criteria.Service;
import org.sallyport.cx.criteria.TriggerContext;
import org.sallyport.sip.SipReason;
import org.sallyport.sip.message.HeaderField;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.Tokens;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.common.ServerFaults;
import org.sallyport.sipapp.common.TriggerContexts;

/** Tells servers of registrations, by a REGISTER of the S-CSCF's own (TS 24.229 5.4.1.7). */
public record ThirdPartyRegistration(
    SettingsSource config,
    InstantSource clock,
    Journal journal,
    CoreTopology topology,
    Registrations registrations,
    Function<SipMessage, CompletableFuture<SipMessage>> sender) {
  /** A server, and the identity that it is told of: the first of each service profile. */
  private record Listener(Impu impu, Service service) {}

  /**
   * The phone's REGISTER has been accepted.
   *
   * @return true if a server has failed whose default handling ends the registration
   */
  public CompletableFuture<Boolean> accepted(
      Binding binding, RegistrationType type, Duration lasts, RegisterCopy copy) {
    CompletableFuture<Boolean> mustEnd = CompletableFuture.completedFuture(false);
    if (type == RegistrationType.DEREGISTRATION && isStillRegistered(binding)) {
      return mustEnd;
    }
    for (Listener listener : listeners(binding, TriggerContexts.ofRegister(copy.request(), type))) {
      boolean counts = listener.service.isRequired() && type != RegistrationType.DEREGISTRATION;
      mustEnd =
          mustEnd.thenCombine(
              tell(listener, lasts, Optional.of(copy)),
              (earlier, failed) -> earlier || (counts && failed));
    }
    return mustEnd;
  }

  /** The network has ended bindings, or the HSS has changed their criteria. */
  @SuppressWarnings("FutureReturnValueIgnored") // A failure is told to the journal.
  public void changed(ContactRegistration before, ContactRegistration after) {
    for (Binding old : before.bindings()) {
      Optional<Binding> now = after.binding(old.registered());
      if (now.map(Binding::criteria).orElse(Map.of()).equals(old.criteria())
          || (now.isEmpty() && isStillRegistered(old))) {
        continue;
      }
      List<Listener> present =
          now.map(binding -> listeners(binding, RegistrationType.values())).orElse(List.of());
      listeners(old, RegistrationType.DEREGISTRATION).stream()
          .filter(listener -> !isAmong(listener, present))
          .forEach(listener -> tell(listener, Duration.ZERO, Optional.empty()));
      now.ifPresent(binding -> tellNewListeners(old, binding));
    }
  }

  /** To a server, an identity is registered for as long as any contact has it. */
  private boolean isStillRegistered(Binding ended) {
    return !registrations.holding(ended.identities().get(0)).isEmpty();
  }

  /** The next refresh may be days away. */
  @SuppressWarnings("FutureReturnValueIgnored") // A failure is told to the journal.
  private void tellNewListeners(Binding old, Binding now) {
    List<Listener> earlier = listeners(old, RegistrationType.INITIAL);
    Duration left = Duration.between(clock.instant(), now.expires());
    listeners(now, RegistrationType.INITIAL).stream()
        .filter(listener -> left.toSeconds() > 0 && !isAmong(listener, earlier))
        .forEach(listener -> tell(listener, left, Optional.empty()));
  }

  private static boolean isAmong(Listener one, List<Listener> others) {
    return others.stream()
        .anyMatch(
            other ->
                other.impu.equals(one.impu) && other.service.server().equals(one.service.server()));
  }

  /** With no REGISTER to match, one is made up from the binding. */
  private List<Listener> listeners(Binding binding, RegistrationType... types) {
    String identity = "<" + binding.registered() + ">";
    SipMessage register =
        SipMessage.request(
            "REGISTER",
            "sip:" + config.get(SettingKeys.DOMAIN),
            List.of(
                new HeaderField("From", identity),
                new HeaderField("To", identity),
                new HeaderField("Contact", binding.contact())),
            new byte[0]);
    return Stream.of(types)
        .flatMap(type -> listeners(binding, TriggerContexts.ofRegister(register, type)).stream())
        .toList();
  }

  private static List<Listener> listeners(Binding binding, TriggerContext trigger) {
    Map<Criteria, Impu> profiles = new LinkedHashMap<>();
    binding.identities().forEach(impu -> profiles.putIfAbsent(binding.criteriaOf(impu), impu));
    return profiles.entrySet().stream()
        .flatMap(
            profile ->
                FilterCriteria.of(profile.getKey()).inOrder().stream()
                    .filter(criterion -> criterion.matches(trigger))
                    .map(criterion -> new Listener(profile.getValue(), criterion.service())))
        .distinct()
        .toList();
  }

  /** Gives whether the server has failed. */
  private CompletableFuture<Boolean> tell(
      Listener listener, Duration lasts, Optional<RegisterCopy> copy) {
    Service service = listener.service;
    Optional<Refusal> unnamed = ServerFaults.unnamed(service, config.get(), topology.peers());
    CompletableFuture<Optional<Refusal>> fault =
        unnamed.isPresent()
            ? CompletableFuture.completedFuture(unnamed)
            : sender
                .apply(register(listener, lasts, copy))
                .thenApply(
                    response ->
                        Optional.of(response.status())
                            .filter(
                                status ->
                                    ServerFaults.isFailure(status)
                                        || status == SipReason.NEXT_HOP_UNREACHABLE.status())
                            .map(status -> ServerFaults.failed(service, "REGISTER", status)));
    return fault.thenApply(
        found -> {
          found.ifPresent(why -> journal.refused(service.host(), why));
          return found.isPresent();
        });
  }

  private SipMessage register(Listener listener, Duration lasts, Optional<RegisterCopy> copy) {
    String own = "<sip:" + Addresses.hostPort(topology.scscf()) + ">";
    List<HeaderField> fields =
        new ArrayList<>(
            List.of(
                new HeaderField("Max-Forwards", "70"),
                new HeaderField("From", own + ";tag=" + Tokens.next()),
                new HeaderField("To", "<" + listener.impu + ">"),
                new HeaderField("Call-ID", Tokens.next()),
                new HeaderField("CSeq", "1 REGISTER"),
                new HeaderField("Contact", own),
                new HeaderField("Expires", Long.toString(lasts.toSeconds()))));
    copy.ifPresent(
        phones ->
            fields.addAll(
                phones
                    .request()
                    .select("P-Access-Network-Info", "P-Visited-Network-ID", "P-Charging-Vector")));
    ThirdPartyBody body = ThirdPartyBody.of(listener.service, copy);
    if (!body.text().isEmpty()) {
      fields.add(new HeaderField("Content-Type", body.type()));
    }
    return SipMessage.request(
        "REGISTER",
        listener.service.server(),
        fields,
        body.text().getBytes(StandardCharsets.UTF_8));
  }
}
