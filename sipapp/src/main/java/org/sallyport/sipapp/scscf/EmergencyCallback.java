package org.sallyport.sipapp.scscf;

import java.time.InstantSource;
import java.util.List;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.registrar.ContactRegistration;
import org.sallyport.core.registrar.Registrations;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.ViaHop;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.NamedPeers;
import org.sallyport.sipapp.common.PsapCallback;

/**
 * Takes an emergency service's call back to the caller's emergency contact, past its application
 * servers (TS 24.229 5.4.3.3). Without such a contact it is an ordinary request.
 */
record EmergencyCallback(InstantSource clock, NamedPeers peers, Registrations registrations)
    implements Interceptor<ScscfRequest> {
  @Override
  public Step intercept(ScscfRequest request) {
    if (request.originating
        || request.from != PeerTrust.CORE
        || request.is("ACK")
        || !isCallback(request.message())) {
      return Step.NEXT;
    }
    for (Impu callee : request.dialled()) {
      List<ContactRegistration> contacts =
          registrations.allHolding(callee).stream()
              .filter(
                  user ->
                      user.contactKey().isEmergency()
                          && user.serving(callee, clock.instant()).isPresent())
              .toList();
      if (!contacts.isEmpty()) {
        request.setHeader(PsapCallback.HEADER, PsapCallback.VALUE);
        return Terminating.deliver(request, callee, contacts);
      }
    }
    return Step.NEXT;
  }

  private boolean isCallback(SipMessage request) {
    return PsapCallback.isIn(request)
        || request.vias().stream()
            .flatMap(via -> via.flatMap(ViaHop::source).stream())
            .filter(address -> !address.equals(peers.coreAddress()))
            .anyMatch(peers::isEcscf);
  }
}
