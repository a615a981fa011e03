package org.sallyport.state.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import javax.sql.ConnectionPoolDataSource;
import javax.sql.DataSource;
import org.h2.jdbcx.JdbcConnectionPool;
import org.postgresql.ds.PGPooledConnection;
import org.sallyport.core.settings.PostgresUrl;
import org.sallyport.database.DatabaseAccess;

/**
 * A pool of connections, made as the server makes them, to the database of a data directory. That
 * is empty at first. On PostgreSQL it is a schema, in a server that all tests of a JVM share.
 */
public final class TestDatabase implements AutoCloseable {
  private static final Map<Path, String> SCHEMAS = new HashMap<>();

  private final Engine engine;
  private final boolean onVolatileDisk;
  private final DatabaseAccess access;
  private final JdbcConnectionPool pool;

  /** Started when it is first needed. */
  private static final class Shared {
    static final Postgres SERVER = Postgres.onLoopback();
    static final PostgresUrl DATABASE = SERVER.newDatabase();

    static {
      Runtime.getRuntime().addShutdownHook(new Thread(SERVER::close));
    }
  }

  public TestDatabase(Engine engine, Path data) {
    this(engine, data, false);
  }

  private TestDatabase(Engine engine, Path data, boolean onVolatileDisk) {
    this.engine = engine;
    this.onVolatileDisk = onVolatileDisk;
    access = DatabaseAccess.of(settings(engine, data));
    pool =
        JdbcConnectionPool.create(
            (ConnectionPoolDataSource)
                Proxy.newProxyInstance(
                    TestDatabase.class.getClassLoader(),
                    new Class<?>[] {ConnectionPoolDataSource.class},
                    (self, method, arguments) ->
                        method.getName().equals("getPooledConnection")
                            ? new PGPooledConnection(patientConnection(), true)
                            : null));
  }

  /** H2, in the directory of the {@link VolatileDisk} that was made last. */
  public static TestDatabase onVolatileDisk(Path data) {
    return new TestDatabase(Engine.H2, data, true);
  }

  /** The settings that name it. */
  public static synchronized Map<String, String> settings(Engine engine, Path data) {
    if (engine == Engine.H2) {
      return Map.of("data", data.toString());
    }
    assumeTrue(engine.isUnderTest(), "skipped: the quick tests leave PostgreSQL out");
    if (!SCHEMAS.containsKey(data)) {
      SCHEMAS.put(data, "test" + SCHEMAS.size());
      Shared.SERVER.sql(Shared.DATABASE, "CREATE SCHEMA " + SCHEMAS.get(data));
    }
    return Map.of(
        "data",
        data.toString(),
        "database",
        Shared.DATABASE + "&currentSchema=" + SCHEMAS.get(data),
        "database-password",
        "@" + Shared.SERVER.passwordFile());
  }

  public DatabaseAccess access() {
    return access;
  }

  public DataSource source() {
    return pool;
  }

  /** Returns a line for each row, if there are any, with | between columns. */
  public List<String> sql(String sql) {
    List<String> lines = new ArrayList<>();
    try (Connection connection = pool.getConnection();
        Statement statement = connection.createStatement()) {
      ResultSet rows = statement.execute(sql) ? statement.getResultSet() : null;
      while (rows != null && rows.next()) {
        StringJoiner line = new StringJoiner("|");
        for (int column = 1; column <= rows.getMetaData().getColumnCount(); column++) {
          line.add(rows.getString(column));
        }
        lines.add(line.toString());
      }
      return lines;
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Ends the database, which loses what it has not written. Close this afterwards. */
  public void crash() throws SQLException {
    if (engine == Engine.H2) {
      pool.getConnection().createStatement().execute("SHUTDOWN IMMEDIATELY");
    } else {
      Shared.SERVER.crash();
      Shared.SERVER.start();
    }
  }

  @Override
  public void close() {
    pool.dispose();
  }

  /** A busy machine must not turn a wait for a row into a failure. */
  private Connection patientConnection() throws SQLException {
    Connection connection =
        onVolatileDisk
            ? DriverManager.getConnection(VolatilePath.beneath(access.h2Url()))
            : access.connect();
    try (Statement statement = connection.createStatement()) {
      statement.execute(
          engine == Engine.H2 ? "SET LOCK_TIMEOUT 30000" : "SET lock_timeout = 30000");
    }
    return connection;
  }
}
