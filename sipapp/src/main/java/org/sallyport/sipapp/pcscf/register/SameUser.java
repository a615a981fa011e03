package org.sallyport.sipapp.pcscf.register;

import java.util.Optional;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.sa.SaSetEntry;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;

/**
 * The user of the SA or of the TLS session must be the user of the REGISTER (TS 33.203 7.1 rule 4,
 * O.4.3).
 */
final class SameUser implements Interceptor<RegisterRequest> {
  @Override
  public Step intercept(RegisterRequest request) throws Refusal {
    // On TLS, a REGISTER without Authorization names no IMPI, and will be challenged.
    Optional<Impi> holder =
        request
            .saSet()
            .map(SaSetEntry::impi)
            .or(
                () ->
                    request.tlsUser().filter(user -> request.register().credentials().isPresent()));
    if (holder.filter(impi -> !impi.equals(request.impi())).isPresent()) {
      throw new Refusal(
          AccessReason.WRONG_USER,
          "The REGISTER names "
              + request.impi()
              + ", and its "
              + (request.isOnTls() ? "TLS session is" : "SAs are")
              + " another user's.");
    }
    request.attributeTo(request.impi());
    return Step.NEXT;
  }
}
