package org.sallyport.sipapp.pcscf.call;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.sallyport.core.call.CallEnd;
import org.sallyport.core.call.CallEndCause;
import org.sallyport.core.call.CallRecord;
import org.sallyport.core.call.CallSide;
import org.sallyport.core.reason.CallReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.text.Words;
import org.sallyport.sip.message.HeaderField;

/**
 * Why the network ends a call.
 *
 * @param refusal what an INVITE that is still open is answered with
 */
record Release(CallEndCause cause, Refusal refusal) {
  static Release byOperator() {
    return of(
        CallEndCause.OPERATOR, CallReason.RELEASED_BY_OPERATOR, "The operator ended the call.");
  }

  static Release registrationEnded(CallSide side) {
    return of(
        CallEndCause.REGISTRATION_ENDED,
        CallReason.PARTY_DEREGISTERED,
        "The " + Words.of(side) + "'s registration ended or was replaced.");
  }

  static Release bearerLost(CallSide side, String detail) {
    return of(
        CallEndCause.BEARER_LOST,
        CallReason.BEARER_LOST,
        "The " + Words.of(side) + " lost its bearer: " + detail + ".");
  }

  static Release noBearer(CallSide side, String detail) {
    return of(
        CallEndCause.NO_BEARER,
        CallReason.NO_MEDIA_BEARER,
        "The " + Words.of(side) + " got no bearer: " + detail + ".");
  }

  static Release sessionExpired() {
    return of(
        CallEndCause.SESSION_EXPIRED,
        CallReason.SESSION_EXPIRED,
        "Neither party refreshed the session in time.");
  }

  static Release tooLong() {
    return of(
        CallEndCause.TOO_LONG, CallReason.CALL_TOO_LONG, "The call reached max-call-duration.");
  }

  static Release dialogLost(String sentence) {
    return of(CallEndCause.DIALOG_LOST, CallReason.CALL_ENDED, sentence);
  }

  private static Release of(CallEndCause cause, CallReason reason, String sentence) {
    return new Release(cause, new Refusal(reason, sentence));
  }

  CallEnd at(Instant now) {
    return new CallEnd(now, Optional.empty(), cause, CallRecord.cut(refusal.text()));
  }

  /** RFC 3326. TS 24.229 5.2.8.1 gives a missing bearer the cause 503. */
  List<HeaderField> reason() {
    boolean isBearer = cause == CallEndCause.BEARER_LOST || cause == CallEndCause.NO_BEARER;
    int status = isBearer ? 503 : refusal.reason().status();
    return List.of(
        new HeaderField(
            "Reason", "SIP;cause=" + status + ";text=\"" + refusal.reason().code() + "\""));
  }
}
