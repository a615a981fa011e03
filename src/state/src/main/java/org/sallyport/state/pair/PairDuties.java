package org.sallyport.state.pair;

import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;

/** What the P-CSCF does as its node's part in a pair changes. One thread makes those changes. */
public interface PairDuties {
  /** Makes a P-CSCF that has no phones and no sockets. */
  void standBy() throws IOException;

  /** Brings its copy of the stored state up to date, ready for that epoch. */
  void follow(long nextEpoch);

  /** Takes in all that is stored. The shared addresses are not here yet. */
  void takeOver(Lease lease);

  /** Opens its sockets. */
  void listen() throws IOException;

  /** The neighbours have been told. */
  void serving();

  /** Stores the replay windows that have moved. The lease's thread calls it. */
  void checkpoint(Connection connection) throws SQLException;

  /**
   * Waits for a moment without transactions, and from then on takes no message. Any thread may call
   * it.
   *
   * @return how many were pending when the time ran out; it then serves on as before
   */
  int drain(Duration limit) throws InterruptedException;

  /** Closes its sockets, and stores what waits. */
  void stop();

  /** How many phones' windows may still take a recorded packet. Any thread may ask. */
  int openWindows();
}
