package org.sallyport.sipapp.scscf.auth;

import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;

/** Reads the identities and contacts, and refuses what cannot be bound (RFC 3261 10.3). */
final class ValidateRegister implements Interceptor<ScscfRegister> {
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
    return Step.NEXT;
  }
}
