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
import org.sallyport.sipapp.common.PsapCallback;
import org.sallyport.sipapp.common.ReplacedContact;
import org.sallyport.sipapp.pcscf.access.UeChannel;
import org.sallyport.sipapp.pcscf.access.UeLocator;

/**
 * Finds the phone by the token in our Route entry, never by the Request-URI (TS 24.229 5.2.6.4).
 */
record FindUe(CoreTopology topology, UeLocator phones) implements Interceptor<TerminatingRequest> {
  @Override
  public Step intercept(TerminatingRequest request) throws Refusal {

    request.isFor(
        request
            .popRoute(uri -> uri.isAt(topology.pcscf()))
            .flatMap(NameAddress::sipUri)
            .flatMap(ours -> channel(new FlowToken(ours.user()), request))
            .orElseThrow(
                () ->
                    new Refusal(
                        AccessReason.FLOW_FAILED,
                        "The phone that this "
                            + request.message().method()
                            + " is for is no longer registered here.")));
    EmergencyOnly.require(request, request.phone(), PsapCallback.isIn(request.message()));
    return Step.NEXT;
  }

  private Optional<UeChannel> channel(FlowToken flowToken, TerminatingRequest request) {
    Optional<SipUri> contact = request.message().sipUri();
    // This one first: the set may be replaced between the two looks.
    Optional<UeChannel> usual =
        phones.towards(flowToken, contact, request.is("NOTIFY") || request.isInDialog());
    return Optional.of(flowToken)
        .filter(any -> ReplacedContact.isToldBy(request.message()))
        .flatMap(token -> phones.towardsReplaced(token, contact))
        .or(() -> usual);
  }
}
