package org.sallyport.sipapp.pcscf.route;

import java.util.Optional;
import org.sallyport.core.access.FlowToken;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.pcscf.access.UeLocator;

/**
 * Finds the phone by the token in our Route entry, never by the Request-URI (TS 24.229 5.2.6.4).
 */
record FindUe(CoreTopology topology, UeLocator phones) implements Interceptor<TerminatingRequest> {
  @Override
  public Step intercept(TerminatingRequest request) throws Refusal {
    Optional<SipUri> contact = request.message().sipUri();
    request.isFor(
        request
            .popRoute(uri -> uri.isAt(topology.pcscf()))
            .flatMap(NameAddress::sipUri)
            .flatMap(
                ours ->
                    phones.towards(
                        new FlowToken(ours.user()),
                        contact,
                        request.is("NOTIFY") || request.isInDialog()))
            .orElseThrow(
                () ->
                    new Refusal(
                        AccessReason.FLOW_FAILED,
                        "The phone that this "
                            + request.message().method()
                            + " is for is no longer registered here.")));
    return Step.NEXT;
  }
}
