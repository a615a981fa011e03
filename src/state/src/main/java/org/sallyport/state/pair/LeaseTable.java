package org.sallyport.state.pair;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sallyport.database.DatabaseAccess;
import org.sallyport.state.store.DatabaseMonitor;

/**
 * A pair's rows, on a connection of their own. Each statement commits itself, so a node that
 * freezes holds no lock on them. One thread at a time.
 */
final class LeaseTable implements AutoCloseable {
  private static final String NOW_MS = "(extract(epoch FROM clock_timestamp()) * 1000)::bigint";

  private final Connector connector;
  private final String address;
  private final String node;
  private @Nullable Connection connection;

  /** Opens a connection outside the pool, which the P-CSCF's writers may have emptied. */
  @FunctionalInterface
  interface Connector {
    Connection open() throws SQLException;
  }

  enum State {
    STARTING,
    SERVING,
    RELEASED
  }

  /**
   * @param standby empty unless it has reported lately
   */
  record Row(long epoch, String holder, long beat, State state, Optional<Standby> standby) {}

  record Standby(String node, long lagMillis) {}

  LeaseTable(Connector connector, String address, String node) {
    this.connector = connector;
    this.address = address;
    this.node = node;
  }

  Row read(Duration lately) throws SQLException {
    String sql =
        """
        SELECT epoch, holder, beat, state, node, %1$s - followed_ms
        FROM pair_lease l LEFT JOIN pair_standby s
          ON s.address = l.address AND node <> holder AND reported_ms > %1$s - ?
        WHERE l.address = ?"""
            .formatted(NOW_MS);
    try (PreparedStatement query = prepare(sql, lately.toMillis(), address);
        ResultSet row = query.executeQuery()) {
      if (!row.next()) {
        throw new SQLException("The lease of the pair " + address + " has been deleted");
      }
      return new Row(
          row.getLong(1),
          row.getString(2),
          row.getLong(3),
          State.valueOf(row.getString(4)),
          row.getString(5) == null
              ? Optional.empty()
              : Optional.of(new Standby(row.getString(5), row.getLong(6))));
    }
  }

  /** Begins the next epoch, unless the row has changed since it was read. */
  boolean acquire(Row seen) throws SQLException {
    return update(
        "UPDATE pair_lease SET epoch = epoch + 1, holder = ?, beat = beat + 1, state = 'STARTING'"
            + " WHERE address = ? AND epoch = ? AND beat = ?",
        node,
        address,
        seen.epoch(),
        seen.beat());
  }

  /** False if a later epoch has begun. */
  boolean renew(long epoch, State state) throws SQLException {
    return update(
        "UPDATE pair_lease SET beat = beat + 1, state = ? WHERE address = ? AND epoch = ?",
        state.name(),
        address,
        epoch);
  }

  void reportStandby(Duration lag) throws SQLException {
    update(
        """
        INSERT INTO pair_standby VALUES (?, ?, %1$s, %1$s - ?) ON CONFLICT (address) DO UPDATE SET
          node = excluded.node, reported_ms = excluded.reported_ms, followed_ms = excluded.followed_ms"""
            .formatted(NOW_MS),
        address,
        node,
        lag.toMillis());
  }

  void withdrawStandby() throws SQLException {
    update("DELETE FROM pair_standby WHERE address = ? AND node = ?", address, node);
  }

  /** No SA set can be taken over without its windows. */
  void forgetWindows() throws SQLException {
    update("DELETE FROM replay_window WHERE node = ?", address);
  }

  Connection connection() throws SQLException {
    if (connection == null) {
      connection = connector.open();
      connection.setNetworkTimeout(Runnable::run, DatabaseAccess.TIMEOUT_SECONDS * 1000);
      update(
          "INSERT INTO pair_lease VALUES (?, 0, '', 0, 'RELEASED') ON CONFLICT DO NOTHING",
          address);
    }
    return Objects.requireNonNull(connection);
  }

  /** The next use connects again. */
  @Override
  public void close() {
    Optional.ofNullable(connection).ifPresent(DatabaseMonitor::end);
    connection = null;
  }

  private boolean update(String sql, Object... values) throws SQLException {
    try (PreparedStatement statement = prepare(sql, values)) {
      return statement.executeUpdate() > 0;
    }
  }

  private PreparedStatement prepare(String sql, Object... values) throws SQLException {
    PreparedStatement statement = connection().prepareStatement(sql);
    for (int i = 0; i < values.length; i++) {
      statement.setObject(i + 1, values[i]);
    }
    return statement;
  }
}
