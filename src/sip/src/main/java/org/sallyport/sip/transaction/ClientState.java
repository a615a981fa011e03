package org.sallyport.sip.transaction;

import org.sallyport.core.fsm.NamedState;

/** The states of a client transaction (RFC 3261 17.1; RFC 6026 7.2). */
enum ClientState implements NamedState<ClientState> {
  /** An INVITE has had no response. */
  CALLING,
  /** Another request has had no response. */
  TRYING,
  /** A provisional response has come. */
  PROCEEDING,
  /** A final response has come, other than a 2xx to an INVITE; or we have made one up. */
  COMPLETED,
  /** A 2xx to an INVITE has come. */
  ACCEPTED,
  TERMINATED;

  @Override
  public boolean mayBecome(ClientState next) {
    return switch (this) {
      case CALLING -> next == PROCEEDING || next == COMPLETED || next == ACCEPTED;
      case TRYING -> next == PROCEEDING || next == COMPLETED || next == TERMINATED;
      case PROCEEDING -> next == COMPLETED || next == ACCEPTED;
      case COMPLETED, ACCEPTED -> next == TERMINATED;
      case TERMINATED -> false;
    };
  }

  boolean isPending() {
    return this == CALLING || this == TRYING || this == PROCEEDING;
  }
}
