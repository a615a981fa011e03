package org.sallyport.api;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import org.sallyport.core.call.CallEnd;
import org.sallyport.core.call.CallParty;
import org.sallyport.core.call.CallRecord;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.text.Words;

/**
 * A call that is in progress, or the record of one. Times are in ISO 8601. A text that does not
 * apply is empty.
 *
 * @param state setup, ringing, answered or ended
 * @param destination what the dialled URI became
 * @param nextHop the route or the E-CSCF by which the call left
 * @param seconds from the answer to the end, or to now
 * @param status of the INVITE's final response, or 0 before it
 * @param endedBy caller, callee or network
 */
public record Call(
    String id,
    String state,
    Party caller,
    Party callee,
    String dialled,
    String destination,
    String nextHop,
    boolean emergency,
    String started,
    String answered,
    String ended,
    long seconds,
    int status,
    String endedBy,
    String cause,
    String detail,
    String callId) {
  /**
   * @param impi empty unless it is a registered phone of the P-CSCF, as is its address
   */
  public record Party(
      String identity, String impi, String address, String bearer, String bearerDetail) {
    static Party of(CallParty party) {
      return new Party(
          party.identity(),
          party.user().map(Impi::value).orElse(""),
          party.address().map(Addresses::text).orElse(""),
          party.bearer().token(),
          party.bearerDetail());
    }
  }

  public static Call of(CallRecord call, Instant now) {
    Optional<CallEnd> end = call.end();
    Instant until = end.map(CallEnd::at).orElse(now);
    return new Call(
        call.key().text(),
        stateOf(call),
        Party.of(call.caller()),
        Party.of(call.callee()),
        call.dialled(),
        call.destination(),
        call.nextHop(),
        call.emergency(),
        text(call.started()),
        call.answered().map(Call::text).orElse(""),
        end.map(CallEnd::at).map(Call::text).orElse(""),
        call.answered()
            .map(since -> Math.max(0, Duration.between(since, until).toSeconds()))
            .orElse(0L),
        call.status(),
        end.map(how -> how.by().map(Words::of).orElse("network")).orElse(""),
        end.map(how -> how.cause().code()).orElse(""),
        end.map(CallEnd::detail).orElse(""),
        call.callId());
  }

  public static String stateOf(CallRecord call) {
    if (call.end().isPresent()) {
      return "ended";
    }
    if (call.answered().isPresent()) {
      return "answered";
    }
    return call.alerted() ? "ringing" : "setup";
  }

  private static String text(Instant time) {
    return time.truncatedTo(ChronoUnit.MILLIS).toString();
  }
}
