package org.sallyport.sipapp.pcscf.route;

import java.util.List;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;

/** Inside a dialog the sender must be its party, and keep its route (TS 33.203 7.1 rule 4). */
public final class DialogParty implements Interceptor<OriginatingRequest> {
  @Override
  public Step intercept(OriginatingRequest request) throws Refusal {
    if (!request.context().isInDialog()) {
      return Step.NEXT;
    }
    if (!request.channel().owner().isPartyTo(request.original())) {
      throw new Refusal(
          AccessReason.NOT_IN_DIALOG,
          "The sender of this "
              + request.original().method()
              + " is no party to the dialog, or has changed its route.");
    }
    List<String> route = request.original().entries("Route");
    request.route = route.subList(1, route.size());
    return Step.NEXT;
  }
}
