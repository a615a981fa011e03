package org.sallyport.core.call;

import org.sallyport.core.text.Words;

/** Why a call ended. Its code is stored, and operators search for it. */
public enum CallEndCause {
  /** A party sent BYE. */
  HUNG_UP,
  /** The caller gave up before an answer. */
  CANCELLED,
  /** The INVITE got a failure, which is the record's status. */
  FAILED,
  /** A party de-registered, expired, or was removed, barred or replaced. */
  REGISTRATION_ENDED,
  /** The policy function reported that a party's bearer or connection had gone. */
  BEARER_LOST,
  /** A party got no bearer, and the settings demand one. */
  NO_BEARER,
  /** Nobody refreshed the session (RFC 4028 10). */
  SESSION_EXPIRED,
  /** It reached the longest duration. */
  TOO_LONG,
  /** A request in the dialog got 481 or 408 (RFC 3261 12.2.1.2). */
  DIALOG_LOST,
  /** The operator ended it. */
  OPERATOR;

  public String code() {
    return Words.of(this);
  }
}
