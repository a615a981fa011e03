package org.sallyport.sipapp.scscf;

import java.net.InetAddress;
import java.time.InstantSource;
import java.util.List;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.registrar.ContactRegistration;
import org.sallyport.core.registrar.Registrations;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sip.message.ViaHop;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;

/**
 * An originating request needs an identity that is registered and not barred (TS 24.229 5.4.3.2).
 * Every request of an Early IMS user must come from its address (TR 33.978 6.2.3.4.2).
 */
record ServedUser(SettingsSource config, InstantSource clock, Registrations registrations)
    implements Interceptor<ScscfRequest> {
  @Override
  public Step intercept(ScscfRequest routed) throws Refusal {
    if (routed.from != PeerTrust.CORE) {
      return Step.NEXT;
    }
    List<ContactRegistration> users =
        routed.identities("P-Asserted-Identity").stream()
            .limit(1)
            .flatMap(
                impu ->
                    registrations.holding(impu).stream()
                        .filter(user -> user.serving(impu, clock.instant()).isPresent()))
            .filter(user -> !routed.originating || cameByItsPcscf(routed, user))
            .toList();
    routed.sender =
        users.stream()
            .filter(user -> user.authentication().admits(routed.phoneAddress()))
            .findFirst();

    if (!users.isEmpty() && routed.sender.isEmpty() && !hasPassedServer(routed)) {
      throw new Refusal(
          CoreReason.BEARER_ADDRESS_MISMATCH,
          "The request did not come from the address that the user registered at.");
    }
    if (routed.originating && routed.sender.isEmpty()) {
      throw new Refusal(
          CoreReason.CALLER_NOT_REGISTERED, "The asserted identity is barred or not registered.");
    }
    return Step.NEXT;
  }

  /** A P-CSCF that was down when the user moved to another still holds the old SAs. */
  private boolean cameByItsPcscf(ScscfRequest routed, ContactRegistration user) {
    InetAddress sender = routed.context().arrival().remote().getAddress();
    return !config.get().isNode(sender)
        || user.path().stream()
            .flatMap(entry -> NameAddress.parse(entry).sipUri().flatMap(SipUri::socket).stream())
            .anyMatch(hop -> hop.getAddress().equals(sender));
  }

  /** A server may assert any identity. A phone has only one Via, which its P-CSCF completes. */
  private boolean hasPassedServer(ScscfRequest routed) {
    return !routed.originating
        && routed.context().vias().stream()
            .flatMap(via -> ViaHop.parse(via).stream())
            .flatMap(
                via ->
                    Addresses.literal(via.parameters().getOrDefault("received", via.host()))
                        .stream())
            .anyMatch(address -> PeerTrust.at(address, config.get()) == PeerTrust.SERVER);
  }
}
