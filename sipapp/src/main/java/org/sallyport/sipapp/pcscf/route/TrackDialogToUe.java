package org.sallyport.sipapp.pcscf.route;

import java.util.Optional;
import org.sallyport.core.access.FlowToken;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.pcscf.call.CallTable;

/**
 * Shows the table of calls a request in a phone's dialog. It does not need the phone, so a BYE ends
 * the call of one that has gone.
 */
record TrackDialogToUe(CoreTopology topology, CallTable calls)
    implements Interceptor<TerminatingRequest> {
  @Override
  public Step intercept(TerminatingRequest request) throws Refusal {
    Optional<SipUri> ours =
        request.message().addresses("Route").stream()
            .findFirst()
            .flatMap(NameAddress::sipUri)
            .filter(uri -> request.isInDialog() && uri.isAt(topology.pcscf()));
    return ours.isEmpty()
        ? Step.NEXT
        : calls.inDialog(request, new FlowToken(ours.get().user()), false);
  }
}
