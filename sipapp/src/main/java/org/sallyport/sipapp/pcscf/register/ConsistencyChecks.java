package org.sallyport.sipapp.pcscf.register;

import java.util.Optional;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.sa.Negotiation;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;

/** SM7 must repeat SM1's offer and SM6's list, against bidding down (TS 33.203 7.2, 7.3.2.3). */
final class ConsistencyChecks implements Interceptor<RegisterRequest> {
  @Override
  public Step intercept(RegisterRequest request) throws Refusal {
    Optional<Negotiation> negotiation = request.negotiation();
    if (negotiation.isPresent()) {
      negotiation
          .get()
          .verify(request.mechanisms("Security-Verify"), request.mechanisms("Security-Client"));
    }
    return Step.NEXT;
  }
}
