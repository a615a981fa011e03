package org.sallyport.capture;

import java.net.InetAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sallyport.api.Call;
import org.sallyport.api.Why;
import org.sallyport.capture.packet.Hop;
import org.sallyport.core.call.BearerFate;
import org.sallyport.core.call.CallDiagnosis;
import org.sallyport.core.call.CallEnd;
import org.sallyport.core.call.CallEndCause;
import org.sallyport.core.call.CallKey;
import org.sallyport.core.call.CallParty;
import org.sallyport.core.call.CallRecord;
import org.sallyport.core.call.CallSide;
import org.sallyport.core.history.Verdict;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.reason.CallReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.text.Words;
import org.sallyport.sip.SipReason;
import org.sallyport.sip.message.SipMessage;

/** A call as one phone's messages show it. It ends in the record that a P-CSCF of ours keeps. */
final class CallLeg {
  /** What our own P-CSCF says in the Reason of a BYE. */
  private static final Map<CallReason, CallEndCause> RELEASES =
      Map.of(
          CallReason.BEARER_LOST, CallEndCause.BEARER_LOST,
          CallReason.NO_MEDIA_BEARER, CallEndCause.NO_BEARER,
          CallReason.PARTY_DEREGISTERED, CallEndCause.REGISTRATION_ENDED,
          CallReason.RELEASED_BY_OPERATOR, CallEndCause.OPERATOR,
          CallReason.SESSION_EXPIRED, CallEndCause.SESSION_EXPIRED,
          CallReason.CALL_TOO_LONG, CallEndCause.TOO_LONG);

  /** Timer B, after which a caller that has heard nothing has given up. */
  private static final Duration TRANSACTION = Duration.ofSeconds(32);

  final UUID callId;
  final CallSide side;
  private final String sequence;
  private final CallSide far;
  private CallRecord record;
  private boolean hasResponse;
  private boolean refusedByOurCore;
  private String statusLine = "";

  /** Since when the PCRF has owed an answer. */
  private @Nullable Instant bearerAsked;

  /** The other party's leg, if that is in the capture. */
  private @Nullable CallLeg other;

  CallLeg(CapturedPhone phone, UUID callId, SipMessage invite, Hop hop, boolean isCaller) {
    this.callId = callId;
    side = isCaller ? CallSide.CALLER : CallSide.CALLEE;
    far = isCaller ? CallSide.CALLEE : CallSide.CALLER;
    sequence = Quoted.text(invite.sequence());
    String from = uri(invite, "P-Asserted-Identity", "P-Preferred-Identity", "From");
    String to =
        isCaller ? Quoted.text(invite.requestUri()) : uri(invite, "P-Called-Party-ID", "To");
    InetAddress address = (isCaller ? hop.source() : hop.destination()).getAddress();
    Optional<Impi> user =
        Optional.of(phone.impi)
            .filter(name -> name.matches("[!#-;=?-\\[\\]-~]{1,253}"))
            .map(Impi::new);
    record =
        CallRecord.ofInvite(
            new CallKey("packet-" + hop.stamp().frame()),
            invite.callId(),
            isCaller ? CallParty.here(from, user, address) : CallParty.elsewhere(from),
            isCaller ? CallParty.elsewhere(to) : CallParty.here(to, user, address),
            to,
            to.startsWith("urn:service:sos"),
            hop.stamp().at());
  }

  boolean isEnded() {
    return record.end().isPresent();
  }

  /** After a 401, 407 or 422, the INVITE comes again with the same Call-ID. */
  boolean isRetriedBy(SipMessage invite, boolean fromPhone) {
    return isEnded()
        && fromPhone == (side == CallSide.CALLER)
        && !Quoted.text(invite.sequence()).equals(sequence);
  }

  void join(CallLeg caller) {
    if (caller.side == CallSide.CALLER) {
      other = caller;
      caller.other = this;
    }
  }

  void accept(SipMessage message, boolean fromPhone, Instant at) {
    if (isEnded()) {
      return;
    }
    if (!message.isRequest()) {
      if (message.method().equals("INVITE") && record.answered().isEmpty()) {
        response(message, at);
      }
    } else if (message.method().equals("BYE")) {
      record = record.ended(released(message, fromPhone, at));
    } else if (message.method().equals("CANCEL") && record.answered().isEmpty()) {
      record =
          record.failed(end(at, CallSide.CALLER, CallEndCause.CANCELLED, reason(message)), 487);
    }
  }

  void bearerAsked(Instant at) {
    bearerAsked = at;
  }

  /** A later success does not undo a refusal, such as that of video. */
  void bearer(BearerFate fate, String detail) {
    bearerAsked = null;
    CallParty party = record.party(side);
    if (fate == BearerFate.GRANTED && !party.bearerDetail().isEmpty()) {
      record = record.with(side, party.with(fate, party.bearerDetail()));
    } else {
      boolean keepsOne = party.bearer() == BearerFate.GRANTED && fate == BearerFate.NOT_AUTHORIZED;
      record = record.with(side, party.with(keepsOne ? BearerFate.GRANTED : fate, detail));
    }
  }

  /**
   * @param capturedRx whether the capture has any Rx
   */
  Why.LastCall explain(Instant end, boolean capturedRx) {
    CallRecord call = record.with(side, party(end));
    if (other != null && (side == CallSide.CALLEE || other.decided(call))) {
      call = call.with(far, other.party(end));
    }
    call = blamingBearer(call);
    if (!hasResponse && !isEnded() && call.started().plus(TRANSACTION).isBefore(end)) {
      String detail = SipReason.NO_ANSWER.code() + ": ";
      Verdict silent =
          new Verdict(
              SipReason.NO_ANSWER.code(),
              false,
              "The INVITE "
                  + (side == CallSide.CALLER ? "from" : "to")
                  + " the phone got no response at all.",
              "Check that its receiver is up, and that IP fragments pass.");
      return new Why.LastCall(
          Call.of(
              call.failed(
                  new CallEnd(
                      end, Optional.empty(), CallEndCause.FAILED, detail + silent.sentence()),
                  0),
              end),
          silent);
    }
    Verdict verdict = new CallDiagnosis(call, Map.of()).verdict();
    return new Why.LastCall(
        Call.of(call, end),
        refusedByOurCore ? verdict : forCapture(Advice.forAnyCore(verdict), capturedRx));
  }

  private Verdict forCapture(Verdict verdict, boolean capturedRx) {
    boolean mayLackBearer =
        Set.of("call-cancelled", "precondition-failure").contains(verdict.code());
    String cure =
        mayLackBearer && !capturedRx
            ? "A handset rings only once it has a bearer. The capture has no Rx, so it cannot tell whether one was asked for."
            : verdict.cure();
    return new Verdict(
        verdict.code(),
        verdict.good(),
        verdict.sentence() + (isEnded() ? "" : " The capture ends here."),
        cure);
  }

  /** Of the callees of a forked call, only one that has caused the outcome is the callee. */
  private boolean decided(CallRecord callers) {
    return callers.status() == record.status()
        || callers.status() == 0
        || !record.party(side).bearerDetail().isEmpty();
  }

  private CallParty party(Instant end) {
    CallParty party = record.party(side);
    return bearerAsked != null && bearerAsked.plus(AttemptDiagnosis.PATIENCE).isBefore(end)
        ? party.with(BearerFate.UNANSWERED, "the PCRF did not answer")
        : party;
  }

  /** Another P-CSCF ends such a call with a status or a BYE that gives no cause. */
  private CallRecord blamingBearer(CallRecord call) {
    CallEnd end = call.end().orElse(null);
    if (end == null || refusedByOurCore) {
      return call;
    }
    for (CallSide one : CallSide.values()) {
      CallParty party = call.party(one);
      String who = "The " + Words.of(one);
      if (party.bearer() == BearerFate.LOST && end.cause() != CallEndCause.BEARER_LOST) {
        String detail = who + " lost its bearer: " + party.bearerDetail() + ".";
        return call.ended(
            new CallEnd(end.at(), Optional.empty(), CallEndCause.BEARER_LOST, detail));
      }
      boolean lacksOne = !party.bearerDetail().isEmpty() && party.bearer() != BearerFate.GRANTED;
      if (lacksOne
          && end.cause() == CallEndCause.FAILED
          && !Set.of(486, 600, 603).contains(call.status())) {
        String detail =
            who
                + " got no bearer: "
                + party.bearerDetail()
                + ". The call failed with "
                + statusLine
                + ".";
        return call.ended(new CallEnd(end.at(), Optional.empty(), CallEndCause.NO_BEARER, detail));
      }
    }
    return call;
  }

  private void response(SipMessage response, Instant at) {
    int status = response.status();
    hasResponse = true;
    if (status == 180) {
      record = record.alerting();
    } else if (status / 100 == 2) {
      record = record.answered(at, status);
      if (other != null && side == CallSide.CALLEE) {
        other.other = this;
      }
    } else if (status >= 300) {
      statusLine = Quoted.statusLine(response);
      Optional<Refusal> ours = Advice.warningOf(response);
      refusedByOurCore = ours.isPresent();
      record =
          record.failed(
              ours.map(refusal -> refusal.reason().code() + ": " + refusal.text())
                  .map(detail -> new CallEnd(at, Optional.empty(), CallEndCause.FAILED, detail))
                  .orElse(
                      end(
                          at,
                          CallSide.CALLEE,
                          CallEndCause.FAILED,
                          statusLine.replaceFirst("^[0-9]+ ?", ""))),
              status);
    }
  }

  private CallEnd released(SipMessage bye, boolean fromPhone, Instant at) {
    String reason = reason(bye);
    for (Map.Entry<CallReason, CallEndCause> release : RELEASES.entrySet()) {
      String code = release.getKey().code();
      if (!fromPhone && reason.endsWith("text=\"" + code + "\"")) {
        String detail = "The network released the call, and said: " + code + ".";
        return new CallEnd(at, Optional.empty(), release.getValue(), detail);
      }
    }
    return end(at, fromPhone ? side : far, CallEndCause.HUNG_UP, reason);
  }

  private static CallEnd end(Instant at, CallSide by, CallEndCause cause, String detail) {
    return new CallEnd(at, Optional.of(by), cause, detail);
  }

  private static String reason(SipMessage request) {
    return Quoted.text(request.first("Reason").orElse(""));
  }

  private static String uri(SipMessage invite, String... headers) {
    return Stream.of(headers)
        .flatMap(header -> invite.addresses(header).stream())
        .findFirst()
        .map(address -> Quoted.text(address.uri()))
        .orElse("");
  }
}
