package org.sallyport.subsystem.link;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.WeakHashMap;
import org.sallyport.core.settings.DatabaseAccess;
import org.sallyport.core.settings.Settings;

/** The server's connections to the database, as they lie under WildFly's pool. */
public final class Connections {
  private static final Set<Connection> OPENED = Collections.newSetFromMap(new WeakHashMap<>());

  private Connections() {}

  /** Reads the password's file each time, so that a new password needs no restart. */
  public static Connection open() throws SQLException {
    Connection connection;
    try {
      DatabaseAccess database = DatabaseAccess.of(Settings.overrides(System.getProperties()));
      connection = database.connect();
      if (database.postgres().isEmpty()) {
        startWriters(connection);
      }
    } catch (IllegalArgumentException badSetting) {
      throw new SQLException(badSetting.getMessage(), badSetting);
    }
    synchronized (OPENED) {
      OPENED.add(connection);
    }
    return connection;
  }

  /**
   * H2 starts two threads at its first write. Started by the EAR and not by the pool, they would
   * keep its class loader for ever.
   */
  private static void startWriters(Connection h2) throws SQLException {
    try (Statement statement = h2.createStatement()) {
      statement.execute("CHECKPOINT");
    } catch (SQLException e) {
      h2.close();
      throw e;
    }
  }

  /** Hands over all that were opened so far, for the caller to end. */
  public static List<Connection> surrender() {
    synchronized (OPENED) {
      List<Connection> all = List.copyOf(OPENED);
      OPENED.clear();
      return all;
    }
  }
}
