package org.sallyport.sipapp.scscf;

import java.net.InetAddress;
import java.time.InstantSource;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.registrar.ContactRegistration;
import org.sallyport.core.registrar.Registrations;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sip.message.ViaHop;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.CoreTopology;

/**
 * An originating request needs an identity that is registered and not barred (TS 24.229 5.4.3.2).
 * Every request of an Early IMS user must come from its address (TR 33.978 6.2.3.4.2).
 */
record ServedUser(CoreTopology topology, InstantSource clock, Registrations registrations)
    implements Interceptor<ScscfRequest> {
  @Override
  public Step intercept(ScscfRequest request) throws Refusal {
    if (request.from != PeerTrust.CORE) {
      return Step.NEXT;
    }
    List<ContactRegistration> users =
        request.message().identities("P-Asserted-Identity").stream()
            .limit(1)
            .flatMap(
                impu ->
                    registrations.holding(impu).stream()
                        .filter(user -> user.serving(impu, clock.instant()).isPresent()))
            .filter(user -> !request.originating || cameByItsPcscf(request, user))
            .toList();
    request.sender =
        users.stream()
            .filter(user -> user.authentication().admits(request.phoneAddress()))
            .max(Comparator.comparingInt(user -> users.size() == 1 ? 0 : likeness(request, user)));

    if (!users.isEmpty() && request.sender.isEmpty() && !hasPassedServer(request)) {
      throw new Refusal(
          CoreReason.BEARER_ADDRESS_MISMATCH,
          "The request did not come from the address that the user registered at.");
    }
    if (request.originating && request.sender.isEmpty()) {
      throw new Refusal(
          CoreReason.CALLER_NOT_REGISTERED, "The asserted identity is barred or not registered.");
    }
    return Step.NEXT;
  }

  /** Contacts may share the identity. The flow token tells them apart, or else the address. */
  private static int likeness(ScscfRequest request, ContactRegistration user) {
    Set<String> recorded =
        request.message().addresses("Record-Route").stream()
            .flatMap(entry -> entry.sipUri().stream())
            .map(SipUri::user)
            .collect(Collectors.toSet());
    boolean hasToken =
        NameAddress.parse(user.path()).stream()
            .flatMap(entry -> entry.sipUri().stream())
            .anyMatch(uri -> !uri.user().isEmpty() && recorded.contains(uri.user()));
    boolean isAtAddress =
        user.bindings().stream()
            .flatMap(binding -> NameAddress.parse(binding.contact()).sipUri().stream())
            .anyMatch(uri -> Addresses.literal(uri.host()).equals(request.phoneAddress()));
    return (hasToken ? 2 : 0) + (isAtAddress ? 1 : 0);
  }

  /** A P-CSCF that was down when the user moved to another still holds the old SAs. */
  private boolean cameByItsPcscf(ScscfRequest request, ContactRegistration user) {
    InetAddress sender = request.context().arrival().remote().getAddress();
    return !topology.config().get().isNode(sender)
        || user.path().stream()
            .flatMap(entry -> NameAddress.parse(entry).sipUri().flatMap(SipUri::socket).stream())
            .anyMatch(hop -> hop.getAddress().equals(sender));
  }

  /** A server may assert any identity. A phone has only one Via, which its P-CSCF completes. */
  private boolean hasPassedServer(ScscfRequest request) {
    return !request.originating
        && request.message().vias().stream()
            .flatMap(via -> via.flatMap(ViaHop::source).stream())
            .anyMatch(address -> PeerTrust.at(address, topology) == PeerTrust.SERVER);
  }
}
