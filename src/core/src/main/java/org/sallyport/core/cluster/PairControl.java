package org.sallyport.core.cluster;

import java.time.Duration;

/** What an operator can ask of a node in a P-CSCF pair. */
public interface PairControl {
  PairStatus status();

  /**
   * Has the standby take over, and returns once it serves.
   *
   * @param wait how long pending transactions may take to end
   * @param force whether to go on if some have not
   * @throws IllegalStateException with a sentence, if this node still serves or none does
   */
  PairStatus handOver(Duration wait, boolean force) throws InterruptedException;
}
