package org.sallyport.database;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.ServiceLoader;
import org.sallyport.core.settings.PostgresUrl;
import org.sallyport.core.settings.Setting;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.settings.SharedSecret;
import org.sallyport.database.h2.H2File;

/** The database that the settings name, and how the server and the commands connect to it. */
public record DatabaseAccess(
    Path data, Optional<PostgresUrl> postgres, Optional<SharedSecret> password) {
  /** How long PostgreSQL may be silent while a connection is made or checked. */
  public static final int TIMEOUT_SECONDS = 2;

  /**
   * WRITE_DELAY: commits reach the file together, when DiskSync asks; H2's own thread walks over
   * all chunks ten times in each delay. AUTO_COMPACT_FILL_RATE: DiskSync also compacts the file.
   * CACHE_SIZE, in KiB: it also holds each outdated page, so more would mostly be wasted.
   * OPTIMIZE_REUSE_RESULTS: a query that races a commit would keep its stale result for the next.
   * The database closes with its last connection.
   */
  private static final String H2_OPTIONS =
      ";WRITE_DELAY=5000;CACHE_SIZE=49152;OPTIMIZE_REUSE_RESULTS=0"
          + ";AUTO_COMPACT_FILL_RATE=0;DB_CLOSE_ON_EXIT=FALSE;TRACE_LEVEL_FILE=0";

  /**
   * Whatever the server's defaults are: a commit is on disk when it returns, a row that was waited
   * for is read anew, a wait for a lock ends as it does in H2, and a node that vanishes loses its
   * locks.
   */
  private static final String POSTGRES_SESSION =
      """
      SELECT set_config('synchronous_commit', 'on', false)
        WHERE current_setting('synchronous_commit') = 'off';
      SET default_transaction_isolation = 'read committed';
      SET tcp_keepalives_idle = 30;
      SET tcp_keepalives_interval = 10;
      SET tcp_keepalives_count = 3;
      SET lock_timeout = '2s';
      SET idle_in_transaction_session_timeout = '60s'""";

  private static final int LONGEST_STATEMENT_MILLIS = 120_000;

  public static DatabaseAccess of(Settings settings) {
    return new DatabaseAccess(
        settings.get(SettingKeys.DATA),
        settings.get(SettingKeys.DATABASE),
        settings.get(SettingKeys.DATABASE_PASSWORD));
  }

  /** From the texts of settings, of which only those three are read. */
  public static DatabaseAccess of(Map<String, String> given) {
    return new DatabaseAccess(
        value(SettingKeys.DATA, given),
        value(SettingKeys.DATABASE, given),
        value(SettingKeys.DATABASE_PASSWORD, given));
  }

  /** H2's file, whether or not it is in use. */
  public Path h2File() {
    return new H2File(data).path();
  }

  public String h2Url() {
    return new H2File(data).url() + H2_OPTIONS;
  }

  /** Opens a connection, with a driver that this class's loader can see. */
  public Connection connect() throws SQLException {
    if (postgres.isEmpty()) {
      return openH2(h2Url());
    }
    Connection connection = open(postgres.get().text(), postgresOptions());
    try (Statement statement = connection.createStatement()) {
      statement.execute(POSTGRES_SESSION);
      connection.setNetworkTimeout(Runnable::run, LONGEST_STATEMENT_MILLIS);
      return connection;
    } catch (SQLException e) {
      connection.close();
      throw e;
    }
  }

  /** Checks H2's file as {@link #connect} does, and writes to no file. */
  public Connection connectToH2ReadOnly() throws SQLException {
    return openH2(new H2File(data).url() + ";ACCESS_MODE_DATA=r;TRACE_LEVEL_FILE=0");
  }

  /** As a sentence names it. */
  @Override
  public String toString() {
    return postgres.map(PostgresUrl::text).orElseGet(() -> h2File().toString());
  }

  private Properties postgresOptions() {
    Properties options = new Properties();
    password.ifPresent(
        secret ->
            options.setProperty("password", new String(secret.bytes(), StandardCharsets.UTF_8)));
    options.setProperty("ApplicationName", "Sallyport");
    options.setProperty("connectTimeout", String.valueOf(TIMEOUT_SECONDS));
    options.setProperty("socketTimeout", String.valueOf(TIMEOUT_SECONDS));
    options.setProperty("tcpKeepAlive", "true");
    // Else an error quotes the row that it is about.
    options.setProperty("logServerErrorDetail", "false");
    return options;
  }

  private static Connection openH2(String url) throws SQLException {
    try {
      return open(url, new Properties());
    } catch (SQLException e) {
      throw H2File.explained(e);
    }
  }

  private static Connection open(String url, Properties options) throws SQLException {
    for (Driver driver : ServiceLoader.load(Driver.class, DatabaseAccess.class.getClassLoader())) {
      if (driver.acceptsURL(url)) {
        return driver.connect(url, options);
      }
    }
    throw new SQLException("No driver takes this URL");
  }

  private static <T> T value(Setting<T> setting, Map<String, String> given) {
    return setting.parse(given.getOrDefault(setting.name(), setting.defaultText()));
  }
}
