package org.sallyport.state.pair;

import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import org.sallyport.core.time.TimeSource;

/**
 * Keeps registered phones served while the database is away. A standby that cannot reach it cannot
 * take over either, and says so through the cluster. Each such note renews the holder's lease.
 */
final class DatabaseOutage {
  private static final Logger LOG = System.getLogger(DatabaseOutage.class.getName());

  private final LeaseKeeper keeper;
  private final StaleWindows staleWindows;
  private final PairMember.Partner partner;
  private final TimeSource time;
  private String lastHeard = "";

  DatabaseOutage(
      LeaseKeeper keeper, StaleWindows staleWindows, PairMember.Partner partner, TimeSource time) {
    this.keeper = keeper;
    this.staleWindows = staleWindows;
    this.partner = partner;
    this.time = time;
  }

  /** It must not share a thread with anything that waits for the database. */
  void tick() {
    String heard = partner.note();
    boolean isNew = !heard.equals(lastHeard);
    lastHeard = heard;
    Lease lease = keeper.held().orElse(null);
    try {
      if (lease == null && keeper.seen().isEmpty() && keeper.lastEpoch() >= 0) {
        staleWindows.set();
        partner.tell(keeper.lastEpoch() + " " + time.nanoTime());
      } else if (lease != null
          && isNew
          && heard.startsWith(lease.epoch() + " ")
          && lease.age().compareTo(Lease.GOOD_FOR.dividedBy(2)) > 0) {
        staleWindows.set();
        lease.renew(time.nanoTime());
      }
    } catch (IOException e) {
      LOG.log(Level.ERROR, "The pair cannot serve without its database: " + e);
    }
  }
}
