package org.sallyport.sip.transaction;

import org.sallyport.core.fsm.NamedState;

/** The states of a server transaction (RFC 3261 17.2; RFC 6026 7.1). */
enum ServerState implements NamedState<ServerState> {
  /** No response has been sent. */
  TRYING,
  /** A provisional response has been sent. */
  PROCEEDING,
  /** A final response has been sent, other than a 2xx to an INVITE; or the request was dropped. */
  COMPLETED,
  /** The ACK of an INVITE's failure has come. */
  CONFIRMED,
  /** A 2xx to an INVITE has been sent. */
  ACCEPTED,
  TERMINATED;

  @Override
  public boolean mayBecome(ServerState next) {
    return switch (this) {
      case TRYING -> next == PROCEEDING || next == COMPLETED || next == ACCEPTED;
      case PROCEEDING -> next == COMPLETED || next == ACCEPTED;
      case COMPLETED -> next == CONFIRMED || next == TERMINATED;
      case CONFIRMED, ACCEPTED -> next == TERMINATED;
      case TERMINATED -> false;
    };
  }

  boolean isPending() {
    return this == TRYING || this == PROCEEDING;
  }
}
