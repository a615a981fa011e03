package org.sallyport.sipapp.scscf;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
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
import org.sallyport.sipapp.chain.ChainResponse;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.common.FlowFailure;
import org.sallyport.sipapp.common.RegEvent;
import org.sallyport.sipapp.common.Register;
import org.sallyport.sipapp.scscf.registrar.LostPhones;
import org.sallyport.sipapp.scscf.registrar.NetworkActions;
import org.sallyport.sipapp.scscf.registrar.Notifier;

/**
 * Takes subscriptions to the reg event, from a user, its P-CSCF and application servers (TS 24.229
 * 5.4.2.1.1).
 */
record RegEventSubscribe(
    SettingsSource config,
    InstantSource clock,
    CoreTopology topology,
    Registrations registrations,
    Notifier notifier,
    LostPhones lostPhones,
    NetworkActions actions)
    implements Interceptor<ScscfRequest> {
  /** RFC 3680 4.4. */
  private static final Duration DEFAULT_EXPIRY = Duration.ofSeconds(3761);

  @Override
  public Step intercept(ScscfRequest request) throws Refusal {
    SipMessage message = request.message();

    if (!request.is("SUBSCRIBE") || !RegEvent.isIn(message)) {
      return Step.NEXT;
    }
    ContactRegistration user = watched(request);
    if (FlowFailure.isReportedBy(message) && isFromPcscf(request, user)) {
      return Step.after(lostPhones.end(user), ended -> accept(request, Duration.ZERO).send());
    }
    if (FlowFailure.isTakeover(message) && isFromPcscf(request, user)) {
      return Step.after(
          actions.shorten(user.impi()), asked -> accept(request, Duration.ZERO).send());
    }
    Duration asked = message.first("Expires").flatMap(Register::seconds).orElse(DEFAULT_EXPIRY);
    // A P-CSCF's subscription must outlast the longest registration.
    Duration granted =
        Collections.min(List.of(asked, config.get(SettingKeys.MAX_EXPIRES).multipliedBy(3)));
    Instant expires = clock.instant().plus(granted);
    Optional<String> target =
        message.addresses("Contact").stream().findFirst().map(NameAddress::uri);

    ChainResponse<?> ok = accept(request, granted);
    CompletableFuture<Runnable> stored;
    if (request.isInDialog()) {
      stored =
          notifier.renew(
              user.contactKey(), message.callId(), request.isFromServer, target, expires);
    } else {

      stored =
          notifier.subscribe(
              user.contactKey(),
              new Subscription(
                  message.callId(),
                  ok.message().first("To").orElseThrow(),
                  message.first("From").orElseThrow(),
                  target.orElseThrow(
                      () ->
                          new Refusal(
                              CoreReason.MALFORMED_SUBSCRIBE, "The SUBSCRIBE has no Contact.")),
                  message.entries("Record-Route"),
                  message.first("Event").orElseThrow(),
                  0,
                  expires));
    }
    return Step.after(
        stored,
        firstNotify -> {
          ok.send();
          firstNotify.run();
          return Step.DONE;
        });
  }

  /** RFC 6665 4.2.1.1. */
  private ChainResponse<?> accept(ScscfRequest request, Duration granted) {
    ChainResponse<?> ok = request.createResponse(200);
    if (request.isFromServer && !request.isInDialog()) {
      ok.setHeader("To", ok.message().first("To").orElseThrow() + Subscription.SERVER_TAG_SUFFIX);
    }
    ok.setHeader("Expires", Long.toString(granted.toSeconds()));
    ok.setHeader("Contact", "<" + topology.scscfUri() + ">");
    ok.setHeader("Record-Route", request.message().entries("Record-Route"));
    return ok;
  }

  /** The registration that the sender asks about, if it may. */
  private ContactRegistration watched(ScscfRequest request) throws Refusal {
    List<ContactRegistration> users =
        request.message().address("To").flatMap(NameAddress::identity).stream()
            .flatMap(impu -> registrations.allHolding(impu).stream())
            .toList();
    if (users.isEmpty() && request.isInDialog()) {
      throw new Refusal(CoreReason.UNKNOWN_DIALOG, "The subscription has ended.");
    }
    if (users.isEmpty() && request.isFromServer) {
      throw new Refusal(
          CoreReason.CALLEE_NOT_REGISTERED,
          "The user that the server subscribes to is not registered.");
    }
    return users.stream()
        .filter(
            user ->
                (request.isFromServer && !user.contactKey().isEmergency())
                    || isFromUser(request, user)
                    || isFromPcscf(request, user))
        .max(
            Comparator.<ContactRegistration, Boolean>comparing(user -> hasDialog(user, request))
                .thenComparing(user -> request.sender.filter(user::equals).isPresent()))
        .orElseThrow(
            () ->
                new Refusal(
                    CoreReason.SUBSCRIPTION_FORBIDDEN,
                    "Only a registered user, its P-CSCF and application servers may subscribe to its reg event."));
  }

  private static boolean hasDialog(ContactRegistration user, ScscfRequest request) {
    return user.subscriptions().stream()
        .anyMatch(known -> known.callId().equals(request.message().callId()));
  }

  private static boolean isFromUser(ScscfRequest request, ContactRegistration user) {
    return request
        .sender
        .filter(sender -> sender.impi().equals(user.impi()) && !user.contactKey().isEmergency())
        .isPresent();
  }

  /** Another core's P-CSCF may assert its host alone. */
  private static boolean isFromPcscf(ScscfRequest request, ContactRegistration user) {
    List<SipUri> path =
        user.path().stream().flatMap(entry -> NameAddress.parse(entry).sipUri().stream()).toList();
    return !request.isFromServer
        && request.message().addresses("P-Asserted-Identity").stream()
            .flatMap(entry -> entry.sipUri().stream())
            .anyMatch(
                asserted ->
                    path.stream()
                        .anyMatch(
                            entry ->
                                asserted.isSameAddress(entry)
                                    || (asserted.user().isEmpty()
                                        && asserted.host().equals(entry.host()))));
  }
}
