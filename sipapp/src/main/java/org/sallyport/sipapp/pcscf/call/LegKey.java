package org.sallyport.sipapp.pcscf.call;

import java.util.List;
import org.sallyport.core.access.FlowToken;
import org.sallyport.core.call.CallSide;
import org.sallyport.sip.message.SipMessage;

/**
 * Names one phone's part in a call, with all its early dialogs.
 *
 * @param callerTag the From tag of the INVITE
 */
record LegKey(FlowToken flowToken, String callId, String callerTag, CallSide side) {
  static LegKey ofInvite(FlowToken flowToken, SipMessage invite, CallSide side) {
    return new LegKey(flowToken, invite.callId(), invite.fromTag().orElse(""), side);
  }

  /** What a request in a dialog may belong to. It does not say who was the caller. */
  static List<LegKey> candidates(FlowToken flowToken, SipMessage request, boolean fromUe) {
    CallSide sender = fromUe ? CallSide.CALLER : CallSide.CALLEE;
    return List.of(
        ofInvite(flowToken, request, sender),
        new LegKey(flowToken, request.callId(), request.toTag().orElse(""), sender.other()));
  }

  /** It tells the leg's dialogs apart. */
  String calleeTag(SipMessage message, boolean requestFromUe) {
    boolean fromCaller = requestFromUe == (side == CallSide.CALLER);
    return (fromCaller ? message.toTag() : message.fromTag()).orElse("");
  }
}
