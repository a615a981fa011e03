package org.sallyport.sipapp.pcscf.register;

import org.sallyport.sipapp.chain.ChainResponse;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;

/** A failure of SM7 ends the new SAs, once it has been sent (TS 33.203 7.3.1.1, 7.4.2a). */
final class FailedAuthentication implements Interceptor<ChainResponse<RegisterRequest>> {
  @Override
  public Step intercept(ChainResponse<RegisterRequest> response) {
    if (response.status() >= 300) {
      response.request().failing(response.status());
    }
    return Step.NEXT;
  }
}
