package org.sallyport.core.cluster;

import org.jspecify.annotations.Nullable;

/**
 * Who serves in a P-CSCF pair, as one of its nodes sees it.
 *
 * @param address the pair's address in the core
 * @param state this node's: serving, paused, taking-over, stepping-down, standing-by or catching-up
 * @param serving the node that serves; null if none does, or if the database is away
 * @param standby the node that could take over; null likewise
 * @param lagMillis the age of the standby's copy; null without a standby
 * @param epoch how often a node has begun to serve
 * @param openWindows the phones that have not answered since the last takeover
 */
public record PairStatus(
    String address,
    String state,
    @Nullable String serving,
    @Nullable String standby,
    @Nullable Long lagMillis,
    long epoch,
    int openWindows) {

  public static final String SERVING = "serving";

  /** Whether this node is the one that serves. */
  public boolean servesHere() {
    return state.equals(SERVING);
  }
}
