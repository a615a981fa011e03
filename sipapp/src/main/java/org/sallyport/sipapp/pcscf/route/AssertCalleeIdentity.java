package org.sallyport.sipapp.pcscf.route;

import java.time.InstantSource;
import org.sallyport.sipapp.chain.ChainResponse;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.pcscf.access.StripUntrustedHeaders;

/**
 * A phone's response gets our identity for it and our record of the route (TS 24.229 5.2.6.4.4).
 */
record AssertCalleeIdentity(InstantSource clock)
    implements Interceptor<ChainResponse<TerminatingRequest>> {
  @Override
  public Step intercept(ChainResponse<TerminatingRequest> response) {
    TerminatingRequest request = response.request();
    StripUntrustedHeaders.strip(response);
    if (response.status() < 300) {
      response.setAddresses("Record-Route", request.recordRoute);
      request
          .phone()
          .ueContext()
          .filter(phone -> !request.isInDialog())
          .flatMap(
              phone ->
                  phone.assertion(
                      request.message().identities("P-Called-Party-ID"), clock.instant()))
          .ifPresent(assertion -> AssertIdentity.write(response, assertion));
    }
    return Step.NEXT;
  }
}
