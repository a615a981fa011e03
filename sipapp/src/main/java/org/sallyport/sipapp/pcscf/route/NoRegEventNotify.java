package org.sallyport.sipapp.pcscf.route;

import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.RegEvent;

/**
 * Only the S-CSCF notifies of registrations. Another phone would believe a forged end of its own.
 */
final class NoRegEventNotify implements Interceptor<OriginatingRequest> {
  @Override
  public Step intercept(OriginatingRequest request) throws Refusal {
    if (request.is("NOTIFY") && RegEvent.isIn(request.message())) {
      throw new Refusal(
          AccessReason.REG_EVENT_FORBIDDEN, "A phone may not send a NOTIFY for the reg event.");
    }
    return Step.NEXT;
  }
}
