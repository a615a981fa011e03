package org.sallyport.state.pair;

import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.settings.PairKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.time.TimeSource;
import org.sallyport.state.store.WriteFence;

/**
 * Renews this node's lease, or watches the other node's and acquires it when it stands still. It
 * compares no clocks: a standby counts the silence that it has seen itself.
 */
final class LeaseKeeper implements AutoCloseable {
  private static final Logger LOG = System.getLogger(LeaseKeeper.class.getName());

  /** After an outage of the database, the holder gets this many timeouts to connect again. */
  private static final int AFTER_OUTAGE = 5;

  private final LeaseTable table;
  private final WriteFence fence;
  private final StaleWindows staleWindows;
  private final Member member;
  private final String node;
  private final Duration timeout;
  private final TimeSource time;
  private volatile LeaseTable.@Nullable Row seen;
  private volatile @Nullable Lease held;
  private volatile long lastEpoch = -1;
  private volatile long movedAt;

  /** The node that it works for. */
  interface Member {
    /** The age of its copy of the P-CSCF's state. Empty unless it could take over. */
    Optional<Duration> lag();

    void checkpoint(Connection connection) throws SQLException;

    /**
     * @param isPartnerSilent false if the lease was released, or was this node's own
     */
    void acquired(Lease lease, boolean isPartnerSilent);
  }

  LeaseKeeper(
      LeaseTable table,
      WriteFence fence,
      StaleWindows staleWindows,
      Member member,
      Settings settings,
      TimeSource time) {
    this.table = table;
    this.fence = fence;
    this.staleWindows = staleWindows;
    this.member = member;
    this.time = time;
    node = settings.nodeName();
    timeout = settings.get(PairKeys.PAIR_TIMEOUT);
  }

  /** Empty while the database is away. */
  Optional<LeaseTable.Row> seen() {
    return Optional.ofNullable(seen);
  }

  /** The latest that this node knows of; negative before the first look. */
  long lastEpoch() {
    return lastEpoch;
  }

  Optional<Lease> held() {
    return Optional.ofNullable(held);
  }

  boolean isHolderSilent() {
    return silence().compareTo(timeout) >= 0;
  }

  synchronized void tick() {
    try {
      Lease lease = held;
      if (lease == null) {
        watch();
      } else {
        renew(lease, lease.isServing() ? LeaseTable.State.SERVING : LeaseTable.State.STARTING);
        look();
      }
    } catch (SQLException | IOException e) {
      failed(e);
    }
  }

  /** Stores the last windows, and lets the standby take over at once. */
  synchronized void release(Lease lease) {
    try {
      if (!lease.hasEnded() && seen != null) {
        renew(lease, LeaseTable.State.RELEASED);
      }
    } catch (SQLException | IOException e) {
      failed(e);
    } finally {
      lose(lease);
    }
  }

  private void renew(Lease lease, LeaseTable.State state) throws SQLException, IOException {
    long began = time.nanoTime();
    // In this order, a renewal proves that any successor will find these windows.
    member.checkpoint(table.connection());
    if (!table.renew(lease.epoch(), state)) {
      LOG.log(Level.WARNING, "The other node of the pair has taken over. This one stops serving.");
      lose(lease);
    } else if (lease.renew(began)) {
      staleWindows.clear();
    }
  }

  private void lose(Lease lease) {
    lease.end();
    fence.shut();
    held = null;
  }

  private void watch() throws SQLException, IOException {
    LeaseTable.Row before = seen;
    LeaseTable.Row row = look();
    if (before != null && before.beat() != row.beat()) {
      staleWindows.clear();
    }
    Optional<Duration> lag = member.lag();
    if (lag.isEmpty()) {
      table.withdrawStandby();
    } else if (isFree(row)) {
      acquire(row);
    } else {
      table.reportStandby(lag.get());
    }
  }

  private LeaseTable.Row look() throws SQLException {
    LeaseTable.Row before = seen;
    LeaseTable.Row row = table.read(timeout);
    if (before == null || before.beat() != row.beat()) {
      movedAt = time.nanoTime();
    }
    lastEpoch = row.epoch();
    seen = row;
    return row;
  }

  private boolean isFree(LeaseTable.Row row) {
    return (row.state() == LeaseTable.State.RELEASED && !row.holder().equals(node))
        || silence().compareTo(timeout.multipliedBy(staleWindows.isSet() ? AFTER_OUTAGE : 1)) >= 0;
  }

  private Duration silence() {
    return Duration.ofNanos(time.nanoTime() - movedAt);
  }

  private void acquire(LeaseTable.Row row) throws SQLException {
    long began = time.nanoTime();
    if (!table.acquire(row)) {
      return;
    }
    Lease lease = new Lease(row.epoch() + 1, time, began);
    fence.open(lease.epoch(), table.connection());
    if (staleWindows.isSet() && row.state() != LeaseTable.State.RELEASED) {
      LOG.log(
          Level.WARNING,
          "The serving node was lost while the database was away, so its replay windows are not"
              + " known. Its phones must register again.");
      table.forgetWindows();
    }
    held = lease;
    member.acquired(lease, row.state() != LeaseTable.State.RELEASED && !row.holder().equals(node));
  }

  private void failed(Exception cause) {
    if (seen != null) {
      LOG.log(Level.WARNING, "The pair's lease cannot be reached: " + cause.getMessage());
    }
    seen = null;
    table.close();
  }

  @Override
  public synchronized void close() {
    try (table) {
      if (seen != null) {
        table.withdrawStandby();
      }
    } catch (SQLException e) {
      LOG.log(Level.DEBUG, "The standby's report stays until it is too old.", e);
    }
  }
}
