package org.sallyport.core.policy;

import java.util.Optional;

/**
 * How a request to a policy function has ended.
 *
 * @param detail for the operator, such as {@code the PCRF answered 5063}
 * @param session the new one, if the request opened one
 */
public record PolicyAnswer(Outcome outcome, String detail, Optional<PolicySession> session) {
  /** The answers of Rx and N5, as far as the P-CSCF tells them apart. */
  public enum Outcome {
    GRANTED,
    /** It knows no connection with the phone's address: 5065, or 404 to a POST. */
    UNKNOWN_ADDRESS,
    /** The subscriber may not have this bearer: 5063, or 403. */
    NOT_AUTHORIZED,
    /** It does not know the session, perhaps because it has restarted. */
    UNKNOWN_SESSION,
    /** Any other failure. */
    REFUSED,
    /** The request was not sent, for want of a connection or of room. */
    UNREACHABLE,
    /** The request was sent, and no answer came in time. */
    SILENT
  }

  public static PolicyAnswer of(Outcome outcome, String detail) {
    return new PolicyAnswer(outcome, detail, Optional.empty());
  }

  /** With the session, if that has been granted. */
  public PolicyAnswer opening(PolicySession made) {
    return isGranted() ? new PolicyAnswer(outcome, detail, Optional.of(made)) : this;
  }

  public boolean isGranted() {
    return outcome == Outcome.GRANTED;
  }
}
