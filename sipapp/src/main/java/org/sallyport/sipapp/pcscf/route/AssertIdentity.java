package org.sallyport.sipapp.pcscf.route;

import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import javax.servlet.sip.SipServletMessage;
import org.sallyport.container.Headers;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.identity.Impu;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;

/** Says who the sender is from its SA, whatever it claims (TS 24.229 5.2.6.3.1). */
public record AssertIdentity(InstantSource clock) implements Interceptor<OriginatingRequest> {
  @Override
  public Step intercept(OriginatingRequest request) {
    // Some phones state their preference in the asserted header.
    List<Impu> preferred = new ArrayList<>(request.identities("P-Preferred-Identity"));
    preferred.addAll(request.identities("P-Asserted-Identity"));
    request.assertion =
        request.channel().ueContext().flatMap(phone -> phone.assertion(preferred, clock.instant()));
    request.assertion.ifPresent(assertion -> write(request.request(), assertion));
    return Step.NEXT;
  }

  static void write(SipServletMessage message, UeContext.Assertion assertion) {
    Headers.set(
        message,
        "P-Asserted-Identity",
        assertion.identities().stream().map(impu -> "<" + impu + ">").toList());
  }
}
