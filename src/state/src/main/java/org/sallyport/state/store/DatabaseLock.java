package org.sallyport.state.store;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import org.sallyport.database.DatabaseAccess;

/**
 * Keeps servers and a restore apart on PostgreSQL, by a lock that lasts as long as a connection. H2
 * admits only one process anyway.
 */
public final class DatabaseLock {
  private DatabaseLock() {}

  static void share(DatabaseAccess database, Connection connection) throws SQLException {
    if (!take(database, connection, "pg_try_advisory_lock_shared")) {
      throw new SQLException("a restore is running; wait for its end");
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
