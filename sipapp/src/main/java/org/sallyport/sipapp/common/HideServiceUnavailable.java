package org.sallyport.sipapp.common;

import org.sallyport.sipapp.chain.ChainRequest;
import org.sallyport.sipapp.chain.ChainResponse;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;

/**
 * Turns a next hop's 503 into 500 (RFC 3261 16.7 step 6). As it is, it would tell our previous hop
 * to avoid us for all its requests.
 */
public final class HideServiceUnavailable<R extends ChainRequest>
    implements Interceptor<ChainResponse<R>> {
  @Override
  public Step intercept(ChainResponse<R> response) {
    if (response.status() == 503 && response.context().hasPeerResponded()) {
      response.setStatus(500);
      response.removeHeaders("Retry-After");
    }
    return Step.NEXT;
  }
}
