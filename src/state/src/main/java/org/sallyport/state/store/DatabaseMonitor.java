package org.sallyport.state.store;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.time.Scheduler;
import org.sallyport.core.time.TimeSource;
import org.sallyport.database.DatabaseAccess;
import org.sallyport.subsystem.link.Connections;

/** Finds out when the database goes and when it returns, on a connection outside the pool. */
public final class DatabaseMonitor implements AutoCloseable {
  private static final Logger LOG = System.getLogger(DatabaseMonitor.class.getName());
  private static final Duration PERIOD = Duration.ofSeconds(1);

  /** With less room, H2 would open only to fail again. */
  private static final long LEAST_FREE_BYTES = 1 << 20;

  private final DatabaseAccess database;
  private final Availability availability;
  private final Scheduler scheduler = TimeSource.SYSTEM.newScheduler("database-watch");
  private @Nullable Connection connection;

  DatabaseMonitor(DatabaseAccess database, Availability availability) {
    this.database = database;
    this.availability = availability;
  }

  /** Connects, and so keeps a restore away. */
  synchronized void connect() {
    try {
      connection();
    } catch (SQLException e) {
      throw new StoreException(DatabaseDiagnosis.of(database, e), e);
    }
  }

  /** Call it once the schema is there. */
  void start() {
    scheduler.every(PERIOD, this::look);
  }

  @Override
  public void close() {
    scheduler.close();
    disconnect();
  }

  private synchronized void look() {
    boolean away = availability.outage().isPresent();
    boolean write = availability.takeDoubt() || away;
    SQLException failure = probe(write);
    if (failure != null && !away) {
      failure = probe(write); // Only that one connection may have been lost.
    }
    if (failure == null) {
      availability.found();
    } else {
      availability.lost(failure);
      // This wakes whoever waits for a silent server. H2 opens anew only when all are closed.
      Connections.takeAll().forEach(DatabaseMonitor::end);
    }
  }

  /** Writes only when in doubt, so that an idle server leaves its disk alone. */
  private @Nullable SQLException probe(boolean write) {
    boolean h2 = database.postgres().isEmpty();
    if (write && h2 && database.h2File().toFile().getUsableSpace() < LEAST_FREE_BYTES) {
      disconnect();
      return DatabaseDiagnosis.diskFull();
    }
    try (Statement statement = connection().createStatement()) {
      statement.execute(
          write ? "UPDATE vault_check SET sealed = sealed" : "SELECT id FROM vault_check");
      if (write && h2) {
        statement.execute("CHECKPOINT SYNC");
      }
      return null;
    } catch (SQLException e) {
      disconnect();
      return e;
    }
  }

  private Connection connection() throws SQLException {
    if (connection == null) {
      Connection opened = Connections.open();
      try {
        opened.setNetworkTimeout(Runnable::run, DatabaseAccess.TIMEOUT_SECONDS * 1000);
        DatabaseLock.share(database, opened);
      } catch (SQLException e) {
        end(opened);
        throw e;
      }
      connection = opened;
    }
    return connection;
  }

  private synchronized void disconnect() {
    if (connection != null) {
      end(connection);
      connection = null;
    }
  }

  /** Closes a connection without waiting for its server. */
  public static void end(Connection doomed) {
    try (doomed) {
      doomed.abort(Runnable::run);
    } catch (SQLException e) {
      LOG.log(Level.DEBUG, "A broken connection did not close cleanly.", e);
    }
  }
}
