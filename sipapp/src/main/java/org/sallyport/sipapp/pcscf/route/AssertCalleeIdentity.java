package org.sallyport.sipapp.pcscf.route;

import java.time.InstantSource;
import org.sallyport.container.Headers;
import org.sallyport.sipapp.chain.ChainResponse;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.pcscf.access.StripUntrustedHeaders;

/**
 * A phone's response gets our identity for it and our record of the route (TS 24.229 5.2.6.4.4).
 */
public record AssertCalleeIdentity(InstantSource clock)
    implements Interceptor<ChainResponse<TerminatingRequest>> {
  @Override
  public Step intercept(ChainResponse<TerminatingRequest> answer) {
    TerminatingRequest asked = answer.asked();
    StripUntrustedHeaders.strip(answer.response());
    if (answer.status() < 300) {
      Headers.set(answer.response(), "Record-Route", asked.recordRoute);
      asked
          .phone()
          .ueContext()
          .filter(phone -> !asked.context().isInDialog())
          .flatMap(phone -> phone.assertion(asked.identities("P-Called-Party-ID"), clock.instant()))
          .ifPresent(assertion -> AssertIdentity.write(answer.response(), assertion));
    }
    return Step.NEXT;
  }
}
