package org.sallyport.sipapp.scscf.auth;

import java.util.List;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.registrar.Registrations;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;

/** Reads the identities and contacts, and refuses what cannot be bound (RFC 3261 10.3). */
record ValidateRegister(Registrations registrations) implements Interceptor<ScscfRegister> {
  @Override
  public Step intercept(ScscfRegister request) throws Refusal {
    request.read();
    if (request.message().entries("Path").isEmpty()) {
      throw new Refusal(
          CoreReason.MALFORMED_REGISTER, "The REGISTER has no Path, so it has passed no P-CSCF.");
    }
    if (request.register().contact().filter(contact -> contact.sipUri().isEmpty()).isPresent()) {
      throw new Refusal(
          CoreReason.MALFORMED_REGISTER, "Contact must be a sip: URI, or * with Expires: 0.");
    }
    List<String> path = request.message().entries("Path");
    registrations.of(request.register().impi()).stream()
        .filter(user -> user.path().equals(path) && !user.contactKey().isEmergency())
        .findFirst()
        .ifPresent(user -> request.cameByFlowOf(user.contactKey()));
    ContactKey key = request.register().contactKey();
    if (key.isFlow()
        && NameAddress.parse(path.get(path.size() - 1))
            .sipUri()
            .filter(edge -> edge.parameters().containsKey("ob"))
            .isEmpty()) {
      // RFC 5626 6.
      throw new Refusal(
          CoreReason.FIRST_HOP_LACKS_OUTBOUND,
          "The Contact has reg-id, and the P-CSCF's Path has no ob.");
    }
    if (key.isEmergency() && request.register().deregisters()) {
      // TS 24.229 5.4.8.3.
      throw new Refusal(
          CoreReason.EMERGENCY_DEREGISTRATION, "An emergency registration stays until it expires.");
    }
    return Step.NEXT;
  }
}
