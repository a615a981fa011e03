package org.sallyport.phone.load;

/** What one attempt is. */
public enum Activity {
  /** An initial registration, as after switching on. A registered phone forgets its SAs first. */
  REGISTER,
  /** The same, by a phone that is not registered. */
  JOIN,
  /** A protected re-registration. It answers a challenge, if one comes. */
  REFRESH,
  DEREGISTER,
  /** A MESSAGE to another registered phone of the group. */
  MESSAGE,
  /** INVITE, 180, 200, ACK, BYE and 200. Its latency is that of the 200 to the INVITE. */
  CALL,
  /** The same without the BYE. */
  CALL_AND_STAY,
  /** A whole call with a reliable 183, PRACK and UPDATE before its 180 (RFC 3312). */
  CALL_WITH_PRECONDITIONS;

  public boolean isTalk() {
    return this == MESSAGE
        || this == CALL
        || this == CALL_AND_STAY
        || this == CALL_WITH_PRECONDITIONS;
  }

  boolean isInitial() {
    return this == REGISTER || this == JOIN;
  }
}
