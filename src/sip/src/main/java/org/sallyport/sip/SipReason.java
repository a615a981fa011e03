package org.sallyport.sip;

import org.sallyport.core.reason.Reason;

/** Why a message did not get as far as a servlet, or did not leave. */
public enum SipReason implements Reason {
  MALFORMED_MESSAGE(400),
  UNSUPPORTED_VERSION(505),
  MESSAGE_TOO_LARGE(513),
  TOO_MANY_HOPS(483),
  BAD_EXTENSION(420),
  STRAY_RESPONSE(0),
  UNKNOWN_TRANSACTION(481),
  UNTRUSTED_PEER(403),
  NEXT_HOP_UNREACHABLE(480),
  NAME_NOT_RESOLVED(504),
  NO_LIVE_NODE(503),
  NO_ANSWER(408),
  TOO_MANY_CONNECTIONS(0),
  SLOW_PEER(0),
  OVERLOAD(0),
  TLS_EXPECTED(0),
  TLS_NO_COMMON_VERSION(0),
  TLS_NO_COMMON_SUITE(0),
  TLS_CERTIFICATE_REJECTED(0),
  TLS_HANDSHAKE_FAILED(0),
  TLS_HANDSHAKE_TIMEOUT(0),
  TLS_TOO_MANY_HANDSHAKES(0),
  TLS_IDLE(0),
  TLS_NOT_RENEGOTIATED(0),
  TLS_TOO_MANY_RENEWALS(0),
  TLS_BROKEN(0),
  SIGCOMP_OFF(0),
  SIGCOMP_FAILED(0),
  SIGCOMP_STATE_LOST(0),
  SIGCOMP_NACK(0),
  SIGCOMP_TOO_COSTLY(0),
  INTERNAL_ERROR(500);

  private final int status;

  SipReason(int status) {
    this.status = status;
  }

  @Override
  public int status() {
    return status;
  }
}
