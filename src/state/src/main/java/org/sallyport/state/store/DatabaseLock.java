package org.sallyport.state.store;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import org.sallyport.database.DatabaseAccess;

/**
 * Keeps servers apart from a restore, and from servers that they cannot work with, on PostgreSQL,
 * by a lock that lasts as long as a connection. H2 admits only one process anyway.
 */
public final class DatabaseLock {
  /**
   * Servers work together if they have the same level: the newest migration, and after the dot a
   * number that changes with anything else that nodes rely on in each other.
   */
  public static final String LEVEL = "11.1";

  private static final String NAME = "Sallyport " + LEVEL;
  private static final String OTHER_LEVELS =
"""
SELECT application_name FROM pg_locks JOIN pg_stat_activity USING (pid)
WHERE locktype = 'advisory' AND mode = 'ShareLock' AND datname = current_database()
  AND classid = hashtext('sallyport')::oid AND objid = hashtext(current_schema())::oid
  AND application_name <> '%s'"""
          .formatted(NAME);

  private DatabaseLock() {}

  static void share(DatabaseAccess database, Connection connection) throws SQLException {
    if (database.postgres().isEmpty()) {
      return;
    }
    try (Statement statement = connection.createStatement()) {
      statement.execute("SET application_name = '" + NAME + "'");
      if (!take(database, connection, "pg_try_advisory_lock_shared")) {
        throw new SQLException("a restore is running; wait for its end");
      }
      try (ResultSet other = statement.executeQuery(OTHER_LEVELS)) {
        if (other.next()) {
          String level = other.getString(1).replaceFirst("^Sallyport ?", "");
          throw new SQLException(
              "a server of "
                  + (level.isEmpty() ? "the first release" : "cluster level " + level)
                  + " uses it, and this one has level "
                  + LEVEL
                  + "; stop all nodes for this upgrade");
        }
      }
    }
  }

  /** False if a server, or another restore, uses the database. */
  public static boolean monopolise(DatabaseAccess database, Connection connection)
      throws SQLException {
    return take(database, connection, "pg_try_advisory_lock");
  }

  private static boolean take(DatabaseAccess database, Connection connection, String function)
      throws SQLException {
    if (database.postgres().isEmpty()) {
      return true;
    }
    try (Statement statement = connection.createStatement();
        ResultSet taken =
            statement.executeQuery(
                "SELECT " + function + "(hashtext('sallyport'), hashtext(current_schema()))")) {
      return taken.next() && taken.getBoolean(1);
    }
  }
}
