package org.sallyport.state.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.sallyport.core.settings.PostgresUrl;
import org.sallyport.database.DatabaseAccess;
import org.sallyport.state.testing.Postgres;

/** Against a server that is set up badly. */
@DisabledIfSystemProperty(named = "without-postgres", matches = "true")
class PostgresTest {
  private static Postgres server;
  private static PostgresUrl url;

  @BeforeAll
  static void start() {
    server = Postgres.onLoopback();
    url = server.newDatabase();
    server.sql(url, "CREATE TABLE note (who TEXT)");
    server.admin("ALTER SYSTEM SET synchronous_commit = off");
    server.admin("ALTER SYSTEM SET wal_writer_delay = '10s'");
    server.admin("ALTER SYSTEM SET fsync = off");
    server.admin("ALTER SYSTEM SET default_transaction_isolation = serializable");
    server.stop();
    server.start();
  }

  @AfterAll
  static void stop() {
    server.close();
  }

  @Test
  void aCommitSurvivesACrashEvenIfTheServersDefaultIsNotToWait() throws SQLException {
    try (Connection plain = DriverManager.getConnection(url.text(), null, server.password());
        Connection ours = access(url.text()).connect()) {
      assertThat(setting(plain, "synchronous_commit")).isEqualTo("off");
      assertThat(setting(ours, "synchronous_commit")).isEqualTo("on");
      assertThat(setting(ours, "transaction_isolation")).isEqualTo("read committed");
      ours.createStatement().execute("INSERT INTO note VALUES ('ours')");
      server.crash();
    }
    server.start();
    assertThat(server.sql(url, "SELECT who FROM note")).isEqualTo("ours");
  }

  @Test
  void eachFailureToConnectIsNamed(@TempDir Path files) throws IOException {
    Path wrong = Files.writeString(files.resolve("password"), "not-the-password");
    assertThat(failure(access(url.text(), "@" + wrong)))
        .contains("refuses the user or the password")
        .doesNotContain("not-the-password");
    assertThat(failure(access(url.text(), ""))).contains("database-password=@FILE");
    assertThat(failure(access(url.text().replace("core", "other")))).contains("createdb");
    server.stop();
    String away = failure(access(url.text()));
    server.start();
    assertThat(away).contains(url.text(), "cannot be reached (Connection refused)");
  }

  @Test
  void aDatabaseThatCannotServeIsNamed() throws SQLException {
    server.admin("CREATE DATABASE latin OWNER sallyport ENCODING LATIN1 TEMPLATE template0");
    assertThat(unfit("core1")).isEmpty();
    assertThat(unfit("latin")).contains("-E UTF8");
    assertThat(unfit("postgres")).contains("its owner");
    try (Connection connection = access(url.text()).connect()) {
      assertThat(DatabaseDiagnosis.undurable(access(url.text()), connection).orElse(""))
          .contains("fsync");
    }
  }

  private static String unfit(String name) throws SQLException {
    DatabaseAccess database = access(url.text().replace("core1", name));
    try (Connection connection = database.connect()) {
      return DatabaseDiagnosis.unfit(database, connection).orElse("");
    }
  }

  private static String setting(Connection connection, String name) throws SQLException {
    ResultSet answer = connection.createStatement().executeQuery("SHOW " + name);
    answer.next();
    return answer.getString(1);
  }

  private static String failure(DatabaseAccess database) {
    return DatabaseDiagnosis.of(
        database, catchThrowableOfType(SQLException.class, database::connect));
  }

  private static DatabaseAccess access(String text) {
    return access(text, "@" + server.passwordFile());
  }

  private static DatabaseAccess access(String text, String password) {
    return DatabaseAccess.of(Map.of("database", text, "database-password", password));
  }
}
