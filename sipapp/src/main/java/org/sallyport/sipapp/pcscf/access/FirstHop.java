package org.sallyport.sipapp.pcscf.access;

import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.sa.SaSetState;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;

/**
 * A phone speaks for itself: it is no proxy (RFC 3329 2.3.2), and it starts nothing on a set that
 * is only finishing its transactions (TS 33.203 7.4.2a).
 */
public final class FirstHop implements Interceptor<UeRequest> {
  @Override
  public Step intercept(UeRequest request) throws Refusal {
    // The ACK of a 2xx belongs to an INVITE that was pending.
    if (request
            .saSet()
            .filter(entry -> entry.state().compareTo(SaSetState.RETIRED) >= 0)
            .filter(entry -> !(entry.isKeptForEmergency() && request.isInDialog()))
            .isPresent()
        && !request.is("ACK")) {
      throw new Refusal(
          AccessReason.WRONG_SA,
          request.message().method()
              + " came on an SA set that only finishes its pending transactions.");
    }
    if (request.message().vias().size() > 1) {
      throw new Refusal(
          AccessReason.NOT_FIRST_HOP,
          "The request has more than one Via. A phone must reach the P-CSCF directly.");
    }
    return Step.NEXT;
  }
}
