package org.sallyport.sipapp.pcscf.route;

import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;

/**
 * A new request takes the Service-Route, whatever route the phone gave it (TS 24.229 5.2.6.3.3).
 */
final class ServiceRoute implements Interceptor<OriginatingRequest> {
  @Override
  public Step intercept(OriginatingRequest request) throws Refusal {
    if (request.route.isEmpty()) {
      request.route =
          request
              .assertion
              .map(assertion -> NameAddress.parse(assertion.serviceRoute()))
              .filter(route -> !route.isEmpty() && !request.is("ACK"))
              .orElseThrow(
                  () ->
                      new Refusal(
                          AccessReason.NOT_REGISTERED, "The phone has no registered identity."));
    }
    return Step.NEXT;
  }
}
