package org.sallyport.core.reason;

/** Why the P-CSCF refuses or releases a call. docs/reasons.md explains each. */
public enum CallReason implements Reason {
  NO_MEDIA_BEARER(500),
  BEARER_LOST(500),
  PARTY_DEREGISTERED(480),
  RELEASED_BY_OPERATOR(480),
  SESSION_EXPIRED(408),
  CALL_TOO_LONG(408),
  CALL_ENDED(481),
  SESSION_INTERVAL_TOO_SMALL(422),
  MERGED_REQUEST(482),
  TOO_MANY_CALLS(486),
  DIALOG_BUSY(500);

  private final int status;

  CallReason(int status) {
    this.status = status;
  }

  @Override
  public int status() {
    return status;
  }
}
