package org.sallyport.core.call;

import java.time.Instant;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * What is known of a call (TS 32.260 6.1.3). Its texts come from outside, and are cut to {@link
 * #MAX_TEXT}.
 *
 * @param dialled the Request-URI as the caller sent it
 * @param destination what that became: the global number, or the service URN
 * @param nextHop the route's or the E-CSCF's URI if the call left by one, or else empty
 * @param alerted whether the callee rang
 * @param status of the INVITE's final response, or 0 before it
 * @param end empty while the call is in progress
 */
public record CallRecord(
    CallKey key,
    String callId,
    CallParty caller,
    CallParty callee,
    String dialled,
    String destination,
    String nextHop,
    boolean emergency,
    Instant started,
    boolean alerted,
    Optional<Instant> answered,
    int status,
    Optional<CallEnd> end) {
  public static final int MAX_TEXT = 256;

  private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Cs}]");

  public static CallRecord ofInvite(
      CallKey key,
      String callId,
      CallParty caller,
      CallParty callee,
      String dialled,
      boolean emergency,
      Instant now) {
    return new CallRecord(
        key,
        cut(callId),
        caller,
        callee,
        cut(dialled),
        cut(dialled),
        "",
        emergency,
        now,
        false,
        Optional.empty(),
        0,
        Optional.empty());
  }

  /** Text from outside, as a record may hold it: short, and without control characters. */
  public static String cut(String text) {
    String brief = text.length() > MAX_TEXT ? text.substring(0, MAX_TEXT) : text;
    return CONTROL.matcher(brief).replaceAll("?");
  }

  public CallRecord with(CallSide side, CallParty party) {
    return new CallRecord(
        key,
        callId,
        side == CallSide.CALLER ? party : caller,
        side == CallSide.CALLEE ? party : callee,
        dialled,
        destination,
        nextHop,
        emergency,
        started,
        alerted,
        answered,
        status,
        end);
  }

  public CallRecord routed(String to, String via) {
    return new CallRecord(
        key,
        callId,
        caller,
        callee.address().isPresent() ? callee : CallParty.elsewhere(to),
        dialled,
        cut(to),
        cut(via),
        emergency,
        started,
        alerted,
        answered,
        status,
        end);
  }

  public CallRecord alerting() {
    return new CallRecord(
        key,
        callId,
        caller,
        callee,
        dialled,
        destination,
        nextHop,
        emergency,
        started,
        true,
        answered,
        status,
        end);
  }

  public CallRecord answered(Instant at, int okStatus) {
    return new CallRecord(
        key,
        callId,
        caller,
        callee,
        dialled,
        destination,
        nextHop,
        emergency,
        started,
        alerted,
        Optional.of(at),
        okStatus,
        end);
  }

  public CallRecord ended(CallEnd how) {
    return new CallRecord(
        key,
        callId,
        caller,
        callee,
        dialled,
        destination,
        nextHop,
        emergency,
        started,
        alerted,
        answered,
        status,
        Optional.of(how));
  }

  /** The caller got this failure, even if a 2xx was on its way. */
  public CallRecord failed(CallEnd how, int failure) {
    return new CallRecord(
        key,
        callId,
        caller,
        callee,
        dialled,
        destination,
        nextHop,
        emergency,
        started,
        alerted,
        Optional.empty(),
        failure,
        Optional.of(how));
  }

  public CallParty party(CallSide side) {
    return side == CallSide.CALLER ? caller : callee;
  }
}
