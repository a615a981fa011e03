package org.sallyport.sipapp.scscf;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import javax.servlet.sip.SipServletResponse;
import org.sallyport.container.Headers;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.registrar.ContactRegistration;
import org.sallyport.core.registrar.Registrations;
import org.sallyport.core.registrar.Subscription;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.common.FlowFailure;
import org.sallyport.sipapp.common.Register;
import org.sallyport.sipapp.scscf.registrar.LostPhones;
import org.sallyport.sipapp.scscf.registrar.Notifier;

/** Takes subscriptions to the reg event, from a user and from its P-CSCF (TS 24.229 5.4.2.1.1). */
record RegEventSubscribe(
    SettingsSource config,
    InstantSource clock,
    CoreTopology topology,
    Registrations registrations,
    Notifier notifier,
    LostPhones lostPhones)
    implements Interceptor<ScscfRequest> {
  /** RFC 3680 4.4. */
  private static final Duration DEFAULT_EXPIRY = Duration.ofSeconds(3761);

  @Override
  public Step intercept(ScscfRequest routed) throws Refusal {
    SipMessage request = routed.original();
    String event = request.first("Event").orElse("");
    if (!routed.is("SUBSCRIBE") || !event.split(";", 2)[0].strip().equalsIgnoreCase("reg")) {
      return Step.NEXT;
    }
    ContactRegistration user = watched(routed);
    if (FlowFailure.isReportedBy(request) && isFromPcscf(routed, user)) {
      return Step.after(
          lostPhones.end(user), ended -> routed.send(routed.request().createResponse(200)));
    }
    Duration asked = request.first("Expires").flatMap(Register::seconds).orElse(DEFAULT_EXPIRY);
    // A P-CSCF's subscription must outlast the longest registration.
    Duration granted =
        Collections.min(List.of(asked, config.get(SettingKeys.MAX_EXPIRES).multipliedBy(3)));
    Instant expires = clock.instant().plus(granted);
    Optional<String> target =
        request.entries("Contact").stream()
            .findFirst()
            .map(entry -> NameAddress.parse(entry).uri());

    SipServletResponse ok = routed.request().createResponse(200);
    Headers.set(ok, "Expires", Long.toString(granted.toSeconds()));
    Headers.set(ok, "Contact", "<" + topology.scscfUri() + ">");
    Headers.set(ok, "Record-Route", request.entries("Record-Route"));
    CompletableFuture<Runnable> stored;
    if (routed.context().isInDialog()) {
      stored = notifier.renew(user.impi(), request.callId(), target, expires);
    } else {
      String tag = NameAddress.parse(Headers.lines(ok, "To").get(0)).parameter("tag").orElseThrow();
      stored =
          notifier.subscribe(
              user.impi(),
              new Subscription(
                  request.callId(),
                  request.first("To").orElseThrow() + ";tag=" + tag,
                  request.first("From").orElseThrow(),
                  target.orElseThrow(
                      () ->
                          new Refusal(
                              CoreReason.MALFORMED_SUBSCRIBE, "The SUBSCRIBE has no Contact.")),
                  request.entries("Record-Route"),
                  event,
                  0,
                  expires));
    }
    return Step.after(
        stored,
        firstNotify -> {
          routed.send(ok);
          firstNotify.run();
          return Step.DONE;
        });
  }

  /** The registration that the sender asks about, if it may. */
  private ContactRegistration watched(ScscfRequest routed) throws Refusal {
    List<ContactRegistration> users =
        routed.identities("To").stream()
            .flatMap(impu -> registrations.holding(impu).stream())
            .toList();
    if (users.isEmpty() && routed.context().isInDialog()) {
      throw new Refusal(CoreReason.UNKNOWN_DIALOG, "The subscription has ended.");
    }
    return users.stream()
        .filter(user -> isFromUser(routed, user) || isFromPcscf(routed, user))
        .findFirst()
        .orElseThrow(
            () ->
                new Refusal(
                    CoreReason.SUBSCRIPTION_FORBIDDEN,
                    "Only a registered user and its P-CSCF may subscribe to its reg event."));
  }

  private static boolean isFromUser(ScscfRequest routed, ContactRegistration user) {
    return routed.sender.filter(sender -> sender.impi().equals(user.impi())).isPresent();
  }

  private static boolean isFromPcscf(ScscfRequest routed, ContactRegistration user) {
    List<SipUri> path =
        user.path().stream().flatMap(entry -> NameAddress.parse(entry).sipUri().stream()).toList();
    return routed.original().entries("P-Asserted-Identity").stream()
        .flatMap(entry -> NameAddress.parse(entry).sipUri().stream())
        .anyMatch(asserted -> path.stream().anyMatch(asserted::isSameAddress));
  }
}
