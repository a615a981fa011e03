package org.sallyport.core.access;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.net.Transport;

/**
 * A phone at the P-CSCF: its IMPI and the IMPUs registered with it (TS 33.203 7.1 rule 1).
 *
 * @param transport that of its last REGISTER, for requests whose URI names none
 */
public record UeContext(
    ContactKey contactKey,
    FlowToken flowToken,
    DialogKey dialogKey,
    Transport transport,
    List<RegisteredIdentitySet> identitySets) {
  public UeContext {
    identitySets = List.copyOf(identitySets);
  }

  public Impi impi() {
    return contactKey.impi();
  }

  /** One that has no identities yet. */
  public static UeContext fresh(ContactKey contactKey, RandomGenerator random) {
    return new UeContext(
        contactKey, FlowToken.random(random), DialogKey.random(random), Transport.UDP, List.of());
  }

  public UeContext with(RegisteredIdentitySet identitySet, Transport used, Instant now) {
    List<RegisteredIdentitySet> kept = new ArrayList<>(live(now));
    kept.replaceAll(old -> old.isSameSetAs(identitySet) ? identitySet : old);
    kept.add(identitySet);
    return new UeContext(contactKey, flowToken, dialogKey, used, kept.stream().distinct().toList());
  }

  /** If the ended set is none that we know, we cannot tell what remains, so nothing does. */
  public UeContext without(RegisteredIdentitySet ended, Instant now) {
    boolean known = identitySets.stream().anyMatch(ended::isSameSetAs);
    return new UeContext(
        contactKey,
        flowToken,
        dialogKey,
        transport,
        live(now).stream().filter(old -> known && !old.isSameSetAs(ended)).toList());
  }

  /** After a reg event document (TS 24.229 5.2.4). A set goes with its last identity. */
  public UeContext revised(List<Impu> active, List<Impu> terminated) {
    List<Impu> added = new ArrayList<>(active);
    identitySets.forEach(identitySet -> added.removeAll(identitySet.associated()));
    List<RegisteredIdentitySet> kept = new ArrayList<>();
    for (RegisteredIdentitySet identitySet : identitySets) {
      List<Impu> identities = new ArrayList<>(identitySet.associated());
      identities.removeAll(terminated);
      if (identitySets.size() == 1) {
        // With several sets the document does not say which has grown; their next 200 will.
        identities.addAll(added);
      }
      if (!identities.isEmpty()) {
        kept.add(
            new RegisteredIdentitySet(
                identitySet.registered(),
                identities,
                identitySet.serviceRoute(),
                identitySet.expires()));
      }
    }
    return new UeContext(contactKey, flowToken, dialogKey, transport, kept);
  }

  /** All that it has registered or been given, barred ones too. */
  public List<Impu> identities() {
    return identitySets.stream()
        .flatMap(set -> Stream.concat(set.associated().stream(), Stream.of(set.registered())))
        .toList();
  }

  /** With another Service-Route for each identity set. */
  public UeContext rerouted(UnaryOperator<List<String>> change) {
    return new UeContext(
        contactKey,
        flowToken,
        dialogKey,
        transport,
        identitySets.stream()
            .map(
                set ->
                    new RegisteredIdentitySet(
                        set.registered(),
                        set.associated(),
                        change.apply(set.serviceRoute()),
                        set.expires()))
            .toList());
  }

  public UeContext onUdp() {
    return new UeContext(contactKey, flowToken, dialogKey, Transport.UDP, identitySets);
  }

  public UeContext withoutIdentities() {
    return new UeContext(contactKey, flowToken, dialogKey, transport, List.of());
  }

  public List<RegisteredIdentitySet> live(Instant now) {
    return identitySets.stream().filter(identitySet -> identitySet.expires().isAfter(now)).toList();
  }

  /**
   * TS 24.229 5.2.6.3.1: the preferred identities that are registered, else the default one. To
   * those is added the set's first identity of the other scheme. Empty if nothing is registered.
   */
  public Optional<Assertion> assertion(List<Impu> preferred, Instant now) {
    List<RegisteredIdentitySet> live =
        live(now).stream().filter(identitySet -> !identitySet.associated().isEmpty()).toList();
    Optional<RegisteredIdentitySet> set =
        live.stream()
            .filter(identitySet -> !Collections.disjoint(identitySet.associated(), preferred))
            .findFirst()
            .or(() -> live.stream().findFirst());
    return set.map(
        identitySet -> {
          Map<Boolean, Impu> byScheme = new LinkedHashMap<>();
          Stream.concat(
                  preferred.stream().filter(identitySet.associated()::contains),
                  identitySet.associated().stream())
              .forEach(impu -> byScheme.putIfAbsent(impu.isTel(), impu));
          return new Assertion(List.copyOf(byScheme.values()), identitySet.serviceRoute());
        });
  }

  /** Who a request is from, and the route that it must take. */
  public record Assertion(List<Impu> identities, List<String> serviceRoute) {}
}
