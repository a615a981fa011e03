package org.sallyport.core.sa;

/** Where an SA set is in its life (TS 33.203 7.4.2a). It moves only down this list. */
public enum SaSetState {
  /** Made for a challenge. It carries the answer, and nothing else. */
  TEMPORARY,
  /** From the latest successful authentication. */
  CURRENT,
  /** Replaced, but still what we send on, since the phone has not used the new set yet. */
  OLD,
  /** Carries only the transactions that were pending on it, and goes when they end. */
  RETIRED,
  /** Carries nothing. It stays in the table only while the back end refuses to remove it. */
  REMOVED
}
