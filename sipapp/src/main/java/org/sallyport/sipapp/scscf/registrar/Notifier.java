package org.sallyport.sipapp.scscf.registrar;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.registrar.ContactRegistration;
import org.sallyport.core.registrar.Registrations;
import org.sallyport.core.registrar.Subscription;
import org.sallyport.sip.message.HeaderField;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.common.LocalRegEvent;
import org.sallyport.sipapp.common.ReplacedContact;

/**
 * The notifier of the reg event package (RFC 3680; TS 24.229 5.4.2).
 *
 * @param servers hears of the same changes, but for a phone's own de-registration
 */
public record Notifier(
    InstantSource clock,
    Journal journal,
    CoreTopology topology,
    LocalRegEvent localRegEvent,
    Registrations registrations,
    RegistrarExecutor executor,
    ThirdPartyRegistration servers,
    Function<SipMessage, CompletableFuture<SipMessage>> sender) {

  /** Stores a subscription. The result sends its first NOTIFY, which should follow the 200. */
  public CompletableFuture<Runnable> subscribe(ContactKey contactKey, Subscription subscription) {
    return executor.submit(contactKey.impi(), user -> keep(registered(contactKey), subscription));
  }

  /** The same for a SUBSCRIBE inside the dialog. */
  public CompletableFuture<Runnable> renew(
      ContactKey contactKey,
      String callId,
      boolean byServer,
      Optional<String> target,
      Instant expires) {
    return executor.submit(
        contactKey.impi(),
        user -> {
          ContactRegistration registration = registered(contactKey);
          Subscription known =
              registration.subscriptions().stream()
                  .filter(
                      old ->
                          old.callId().equals(callId)
                              && old.isServers() == byServer
                              && old.expires().isAfter(clock.instant()))
                  .findFirst()
                  .orElseThrow(
                      () -> new Refusal(CoreReason.UNKNOWN_DIALOG, "The subscription has ended."));
          return keep(registration, known.renewed(target.orElse(known.target()), expires));
        });
  }

  /**
   * Stores a change, and then tells each subscriber. Call it as a change of the {@link
   * RegistrarExecutor}.
   */
  void publish(ContactRegistration before, ContactRegistration after, ContactEvent event)
      throws Refusal {
    ContactRegistration counted = after.notified(clock.instant());
    registrations.put(counted, true);
    tell(before, counted, event);
    if (event != ContactEvent.UNREGISTERED) {
      servers.changed(before, counted);
    }
  }

  /** For a change that no document would show, so that no phone is woken for it. */
  void store(ContactRegistration before, ContactRegistration after) throws Refusal {
    registrations.put(after, true);
    servers.changed(before, after);
  }

  /** The same for a change that holds even if it cannot be stored. */
  void publishAnyway(ContactRegistration before, ContactRegistration after, ContactEvent event) {
    ContactRegistration counted = after.notified(clock.instant());
    try {
      registrations.put(counted, false);
    } catch (Refusal refusal) {
      journal.refused(after.impi().value(), refusal);
      registrations.remember(counted);
    }
    tell(before, counted, event);
    servers.changed(before, counted);
  }

  /** Tells the subscribers of a registration that the same user has replaced by another way in. */
  void displaced(ContactRegistration old) {
    tell(old, old.withBindings(List.of()).notified(clock.instant()), ContactEvent.REJECTED);
  }

  /** Tells a phone that another contact has taken its place, under the same Path. */
  void moved(ContactRegistration old) {
    ContactRegistration ended = old.withBindings(List.of()).notified(clock.instant());
    RegInfoWriter state = new RegInfoWriter(old, ended, ContactEvent.REJECTED, clock.instant());
    ended.subscriptions().stream()
        .filter(Subscription::isPhones)
        .forEach(subscription -> send(ended, subscription, state, List.of(ReplacedContact.REASON)));
  }

  private void tell(ContactRegistration before, ContactRegistration after, ContactEvent event) {
    RegInfoWriter state = new RegInfoWriter(before, after, event, clock.instant());
    // The phone first: its P-CSCF will soon stop carrying anything to it.
    after.subscriptions().stream()
        .sorted(Comparator.comparing(subscription -> !subscription.isPhones()))
        .forEach(subscription -> send(after, subscription, state, List.of()));
    if (topology.isAllInOne()) {
      topology
          .ownFlow(before.path())
          .ifPresent(flowToken -> localRegEvent.tell(flowToken, before, after));
    }
  }

  private ContactRegistration registered(ContactKey contactKey) throws Refusal {
    return registrations
        .of(contactKey)
        .orElseThrow(
            () ->
                new Refusal(CoreReason.CALLEE_NOT_REGISTERED, "The registration has just ended."));
  }

  private CompletableFuture<Runnable> keep(ContactRegistration user, Subscription subscription)
      throws Refusal {
    ContactRegistration after =
        subscription.expires().isAfter(clock.instant())
            ? user.with(subscription)
            : user.withoutSubscription(subscription.callId());
    registrations.put(after, true);
    RegInfoWriter state = new RegInfoWriter(after, after, ContactEvent.REGISTERED, clock.instant());
    return CompletableFuture.completedFuture(() -> send(after, subscription, state, List.of()));
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A NOTIFY that fails ends its subscription.
  private void send(
      ContactRegistration user,
      Subscription subscription,
      RegInfoWriter state,
      List<HeaderField> more) {
    List<HeaderField> fields = new ArrayList<>(more);
    subscription.route().forEach(entry -> fields.add(new HeaderField("Route", entry)));
    fields.addAll(
        List.of(
            new HeaderField("Max-Forwards", "70"),
            new HeaderField("From", subscription.notifier()),
            new HeaderField("To", subscription.subscriber()),
            new HeaderField("Call-ID", subscription.callId()),
            new HeaderField("CSeq", (subscription.version() + 1) + " NOTIFY"),
            new HeaderField("Contact", "<" + topology.scscfUri() + ">"),
            new HeaderField("Event", subscription.event()),
            new HeaderField("Subscription-State", stateOf(user, subscription)),
            new HeaderField("Content-Type", "application/reginfo+xml")));
    sender
        .apply(
            SipMessage.request(
                "NOTIFY",
                subscription.target(),
                fields,
                state.document(subscription.version(), otherFlows(user, subscription))))
        .thenAccept(
            response -> {
              // RFC 6665 4.2.2. A phone that is merely out of reach keeps its subscription.
              if (response.status() == 481) {
                executor.submit(user.impi(), impi -> forget(user.contactKey(), subscription));
              }
            });
  }

  /** A P-CSCF is told only of the contact that it has subscribed for. */
  private List<ContactRegistration> otherFlows(
      ContactRegistration user, Subscription subscription) {
    return subscription.isPcscfs()
        ? List.of()
        : registrations.of(user.impi()).stream()
            .filter(
                other ->
                    !other.contactKey().isEmergency()
                        && !other.contactKey().equals(user.contactKey()))
            .toList();
  }

  private CompletableFuture<Boolean> forget(ContactKey contactKey, Subscription subscription)
      throws Refusal {
    Optional<ContactRegistration> user =
        registrations.of(contactKey).filter(known -> known.subscriptions().contains(subscription));
    if (user.isPresent()) {
      registrations.put(user.get().withoutSubscription(subscription.callId()), false);
    }
    return CompletableFuture.completedFuture(user.isPresent());
  }

  private String stateOf(ContactRegistration user, Subscription subscription) {
    long left = Duration.between(clock.instant(), subscription.expires()).toSeconds();
    if (user.bindings().isEmpty()) {
      return "terminated;reason=noresource";
    }
    return left > 0 ? "active;expires=" + left : "terminated;reason=timeout";
  }
}
