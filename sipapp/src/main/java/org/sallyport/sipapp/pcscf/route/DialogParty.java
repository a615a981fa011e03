package org.sallyport.sipapp.pcscf.route;

import java.util.List;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;

/** Inside a dialog the sender must be its party, and keep its route (TS 33.203 7.1 rule 4). */
final class DialogParty implements Interceptor<OriginatingRequest> {
  @Override
  public Step intercept(OriginatingRequest request) throws Refusal {
    if (!request.isInDialog()) {
      return Step.NEXT;
    }
    if (!request.channel().owner().isPartyTo(request.message())) {
      throw new Refusal(
          AccessReason.NOT_IN_DIALOG,
          "The sender of this "
              + request.message().method()
              + " is no party to the dialog, or has changed its route.");
    }
    List<NameAddress> route = request.message().addresses("Route");
    request.route = route.subList(1, route.size());
    return Step.NEXT;
  }
}
