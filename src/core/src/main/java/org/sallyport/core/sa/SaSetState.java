package org.sallyport.core.sa;

import org.sallyport.core.fsm.NamedState;

/** Where an SA set is in its life (TS 33.203 7.4.2a). It moves only down this list. */
public enum SaSetState implements NamedState<SaSetState> {
  /** Made for a challenge. It carries the answer, and nothing else. */
  TEMPORARY,
  /** From the latest successful authentication. */
  CURRENT,
  /** Replaced, but still what we send on, since the phone has not used the new set yet. */
  OLD,
  /** Carries only the transactions that were pending on it, and goes when they end. */
  RETIRED,
  /** Carries nothing. It stays in the table only while the back end refuses to remove it. */
  REMOVED;

  @Override
  public boolean mayBecome(SaSetState next) {
    return switch (this) {
      case TEMPORARY -> next == CURRENT || next == RETIRED || next == REMOVED;
      case CURRENT -> next == OLD || next == RETIRED || next == REMOVED;
      case OLD -> next == RETIRED || next == REMOVED;
      case RETIRED -> next == REMOVED;
      case REMOVED -> false;
    };
  }
}
