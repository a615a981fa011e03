package org.sallyport.sipapp.pcscf.route;

import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.pcscf.access.AlternativeService;

/**
 * A new request takes the Service-Route, whatever route the phone gave it (TS 24.229 5.2.6.3.3).
 */
record ServiceRoute(Journal journal, CoreTopology topology)
    implements Interceptor<OriginatingRequest> {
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
      if (request
          .route
          .get(0)
          .sipUri()
          .flatMap(SipUri::socket)
          .filter(topology::isOutsideCore)
          .isPresent()) {
        return restore(request);
      }
    }
    return Step.NEXT;
  }

  /** The settings have changed under the phone. TS 24.229 5.2.6.3.2A tells it to register anew. */
  private Step restore(OriginatingRequest request) {
    Refusal why =
        new Refusal(
            AccessReason.SERVICE_ROUTE_GONE,
            "The phone's S-CSCF is no longer in the core, so it is told to register again.");
    journal.refused(request.who(), why);
    return AlternativeService.RESTORATION.send(request, why, topology);
  }
}
