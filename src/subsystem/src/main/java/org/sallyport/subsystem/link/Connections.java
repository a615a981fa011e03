package org.sallyport.subsystem.link;

import java.security.PrivilegedActionException;
import java.security.PrivilegedExceptionAction;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.WeakHashMap;
import org.sallyport.core.settings.Settings;
import org.sallyport.database.DatabaseAccess;

/** The server's connections to the database, beneath WildFly's pool. */
public final class Connections {
  private static final Set<Connection> OPENED = Collections.newSetFromMap(new WeakHashMap<>());

  private Connections() {}

  /** Reads the password's file each time, so that a new password needs no restart. */
  public static Connection open() throws SQLException {
    Connection connection;
    try {
      DatabaseAccess database = DatabaseAccess.of(Settings.overrides(System.getProperties()));
      connection = database.postgres().isEmpty() ? openH2(database) : database.connect();
    } catch (IllegalArgumentException badSetting) {
      throw new SQLException(badSetting.getMessage(), badSetting);
    }
    synchronized (OPENED) {
      OPENED.add(connection);
    }
    return connection;
  }

  /**
   * H2 starts a thread when it opens its file, and two more at its first write. Each would keep the
   * class loaders of the caller's thread and stack for ever, and after an outage that is the EAR.
   */
  @SuppressWarnings("removal") // Where the JDK has no access control, threads inherit none.
  private static Connection openH2(DatabaseAccess database) throws SQLException {
    Thread thread = Thread.currentThread();
    ClassLoader callers = thread.getContextClassLoader();
    thread.setContextClassLoader(Connections.class.getClassLoader());
    try {
      return java.security.AccessController.doPrivileged(
          (PrivilegedExceptionAction<Connection>) () -> withWriters(database.connect()));
    } catch (PrivilegedActionException e) {
      throw (SQLException) e.getException();
    } finally {
      thread.setContextClassLoader(callers);
    }
  }

  private static Connection withWriters(Connection h2) throws SQLException {
    try (Statement statement = h2.createStatement()) {
      statement.execute("CHECKPOINT");
      return h2;
    } catch (SQLException e) {
      h2.close();
      throw e;
    }
  }

  /** Removes and returns all that were opened so far, for the caller to close. */
  public static List<Connection> takeAll() {
    synchronized (OPENED) {
      List<Connection> all = List.copyOf(OPENED);
      OPENED.clear();
      return all;
    }
  }
}
