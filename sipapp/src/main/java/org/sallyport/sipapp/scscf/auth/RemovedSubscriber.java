package org.sallyport.sipapp.scscf.auth;

import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.cx.CxResult;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.HssClient;
import org.sallyport.sipapp.common.Register;
import org.sallyport.sipapp.scscf.registrar.NetworkActions;

/**
 * Ends the registration of a user who the HSS no longer knows. Some HSSs send no RTR when a
 * subscriber is deleted, so the answer to the next protected REGISTER is the first sign of it.
 */
record RemovedSubscriber(NetworkActions actions) implements Interceptor<ScscfRegister> {

  @Override
  public Step intercept(ScscfRegister request) throws Refusal {
    Register register = request.register();
    if (!register.protection().isEstablished()) {
      return Step.NEXT;
    }
    request.afterRefusal = refusal -> endIfUnknown(register, refusal);
    if (request.message().addresses("Route").stream()
        .flatMap(entry -> entry.sipUri().stream())
        .anyMatch(uri -> uri.parameters().containsKey(HssClient.USER_UNKNOWN))) {
      throw HssClient.refusal(CxResult.USER_UNKNOWN, register.impi(), register.impu());
    }
    return Step.NEXT;
  }

  /** After the 403, which needs the phone's SAs or its connection. */
  @SuppressWarnings("FutureReturnValueIgnored") // The phone has its answer already.
  private void endIfUnknown(Register register, Refusal refusal) {
    if (refusal.reason() == CoreReason.UNKNOWN_SUBSCRIBER) {
      actions.endUnknown(register.impi(), register.impu());
    }
  }
}
