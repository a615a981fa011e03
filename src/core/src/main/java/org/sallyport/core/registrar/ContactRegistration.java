package org.sallyport.core.registrar;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;

/**
 * One contact of a private identity at the S-CSCF, and the Path that leads to it.
 *
 * @param bindings empty once it has ended
 */
public record ContactRegistration(
    ContactKey contactKey,
    AuthenticationResult authentication,
    List<String> path,
    List<Binding> bindings,
    List<Subscription> subscriptions) {
  /**
   * A phone and its P-CSCF need two. The rest is room for servers, and for those that a phone
   * forgets.
   */
  private static final int MAX_SUBSCRIPTIONS = 6;

  public ContactRegistration {
    path = List.copyOf(path);
    bindings = List.copyOf(bindings);
    subscriptions = List.copyOf(subscriptions);
  }

  public Impi impi() {
    return contactKey.impi();
  }

  public Optional<Binding> binding(Impu impu) {
    return bindings.stream().filter(binding -> binding.covers(impu)).findFirst();
  }

  /** The binding in which the identity is registered and not barred. */
  public Optional<Binding> serving(Impu impu, Instant now) {
    return binding(impu)
        .filter(binding -> binding.identities().contains(impu) && binding.expires().isAfter(now));
  }

  public ContactRegistration with(AuthenticationResult other) {
    return new ContactRegistration(contactKey, other, path, bindings, subscriptions);
  }

  /** Adds the binding, in place of an earlier one for its set. */
  public ContactRegistration with(Binding added) {
    return withBindings(
        Stream.concat(
                bindings.stream().filter(old -> !added.covers(old.registered())), Stream.of(added))
            .toList());
  }

  /** Adds the subscription, in place of any with its dialog or its target. */
  public ContactRegistration with(Subscription added) {
    List<Subscription> kept = new ArrayList<>(subscriptions);
    kept.removeIf(
        old ->
            old.isPhones() == added.isPhones()
                && old.isServers() == added.isServers()
                && (old.callId().equals(added.callId()) || old.target().equals(added.target())));
    if (kept.size() == MAX_SUBSCRIPTIONS) {
      // Never the P-CSCF's, or a phone could keep its SAs after it has been de-registered.
      // Of phones and servers, the kind that has more gives way.
      List<Subscription> phones = kept.stream().filter(Subscription::isPhones).toList();
      List<Subscription> servers = kept.stream().filter(Subscription::isServers).toList();
      kept.remove(
          (servers.size() > phones.size() ? servers : phones)
              .stream().findFirst().orElse(kept.get(0)));
    }
    kept.add(added);
    return withSubscriptions(kept);
  }

  public ContactRegistration withPath(List<String> other) {
    return new ContactRegistration(contactKey, authentication, other, bindings, subscriptions);
  }

  public ContactRegistration withBindings(List<Binding> all) {
    return new ContactRegistration(contactKey, authentication, path, all, subscriptions);
  }

  public ContactRegistration withSubscriptions(List<Subscription> all) {
    return new ContactRegistration(contactKey, authentication, path, bindings, all);
  }

  /** Without the subscriptions that its phone has made. */
  public ContactRegistration withoutPhones() {
    return withSubscriptions(subscriptions.stream().filter(old -> !old.isPhones()).toList());
  }

  public ContactRegistration withoutSubscription(String callId) {
    return withSubscriptions(
        subscriptions.stream().filter(old -> !old.callId().equals(callId)).toList());
  }

  /** As it stands once each live subscription has had another document. */
  public ContactRegistration notified(Instant now) {
    return withSubscriptions(
        subscriptions.stream()
            .filter(subscription -> subscription.expires().isAfter(now))
            .map(Subscription::next)
            .toList());
  }

  Instant firstExpiry() {
    return bindings.stream().map(Binding::expires).min(Comparator.naturalOrder()).orElseThrow();
  }
}
