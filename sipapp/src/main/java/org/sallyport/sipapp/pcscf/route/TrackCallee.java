package org.sallyport.sipapp.pcscf.route;

import java.time.InstantSource;
import java.util.Optional;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.call.CallKey;
import org.sallyport.core.call.CallParty;
import org.sallyport.core.call.CallRecord;
import org.sallyport.core.net.Flow;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.Tokens;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.ChargingVector;
import org.sallyport.sipapp.pcscf.access.UeChannel;
import org.sallyport.sipapp.pcscf.call.CallTable;

/** Enters an INVITE for a phone in the table of calls. */
record TrackCallee(InstantSource clock, CallTable calls)
    implements Interceptor<TerminatingRequest> {
  @Override
  public Step intercept(TerminatingRequest request) throws Refusal {
    UeChannel phone = request.phone();
    Optional<Flow> flow = phone.flow();
    if (!request.is("INVITE") || request.isInDialog() || flow.isEmpty()) {
      return Step.NEXT;
    }
    SipMessage invite = request.message();
    String called = CallParties.called(invite);
    calls.toCallee(
        request,
        phone,
        ChargingVector.icid(invite),
        CallRecord.ofInvite(
            new CallKey(Tokens.next()),
            invite.callId(),
            CallParty.elsewhere(CallParties.asserted(invite)),
            CallParty.here(
                called, phone.ueContext().map(UeContext::impi), flow.get().remote().getAddress()),
            invite.address("To").orElseThrow().uri(),
            false,
            clock.instant()));
    return Step.NEXT;
  }
}
