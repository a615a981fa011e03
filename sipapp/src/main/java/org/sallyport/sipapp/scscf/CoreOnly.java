package org.sallyport.sipapp.scscf;

import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sipapp.chain.ChainRequest;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.common.RegEvent;

/** Keeps servers and hops from what makes or ends a registration. */
record CoreOnly(CoreTopology topology) implements Interceptor<ChainRequest> {
  @Override
  public Step intercept(ChainRequest request) throws Refusal {
    boolean isOfCore = PeerTrust.of(request.context(), topology) == PeerTrust.CORE;
    boolean isForbidden =
        request.message().method().equalsIgnoreCase("REGISTER")
            ? !isOfCore
            : RegEvent.isIn(request.message()) && !mayUseRegEvent(request, isOfCore);
    if (isForbidden) {
      throw new Refusal(
          CoreReason.OUTSIDER_FORBIDDEN,
          "An application server or a next hop may not send REGISTER. Of the reg event, a server may send only SUBSCRIBE.");
    }
    return Step.NEXT;
  }

  /** By that event a P-CSCF reports a lost phone, and is told to delete SAs. */
  private boolean mayUseRegEvent(ChainRequest request, boolean isOfCore) {
    return PeerTrust.isServersRequest(request, topology) ? request.is("SUBSCRIBE") : isOfCore;
  }
}
