package org.sallyport.sipapp.pcscf.register;

import org.sallyport.core.reason.Refusal;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;

/** Reads the identities, credentials and contacts for the interceptors that follow. */
final class ReadRegister implements Interceptor<RegisterRequest> {
  @Override
  public Step intercept(RegisterRequest request) throws Refusal {
    request.read();
    return Step.NEXT;
  }
}
