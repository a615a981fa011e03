package org.sallyport.sipapp.pcscf.route;

import java.time.InstantSource;
import org.sallyport.core.access.UeContext;
import org.sallyport.sipapp.chain.ChainMessage;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;

/** Says who the sender is from its SA, whatever it claims (TS 24.229 5.2.6.3.1). */
record AssertIdentity(InstantSource clock) implements Interceptor<OriginatingRequest> {
  @Override
  public Step intercept(OriginatingRequest request) {

    request.assertion =
        request
            .channel()
            .ueContext()
            .flatMap(phone -> phone.assertion(request.preferred, clock.instant()));
    request.assertion.ifPresent(assertion -> write(request, assertion));
    return Step.NEXT;
  }

  static void write(ChainMessage edited, UeContext.Assertion assertion) {
    edited.setHeader(
        "P-Asserted-Identity",
        assertion.identities().stream().map(impu -> "<" + impu + ">").toList());
  }
}
