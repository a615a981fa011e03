package org.sallyport.state.store;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Instant;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.sallyport.database.DatabaseAccess;
import org.sallyport.database.h2.H2File;
import org.sallyport.state.backup.BackupDirectory;

/** Says in a sentence what is wrong with a database, and what to do. */
public final class DatabaseDiagnosis {
  private DatabaseDiagnosis() {}

  static SQLException diskFull() {
    return new SQLException("No space left on device", "53100");
  }

  /** By the SQLSTATE. */
  public static String of(DatabaseAccess database, SQLException failure) {
    String state = Objects.requireNonNullElse(failure.getSQLState(), "");
    if (isDamagedH2(database, failure)) {
      String damage = state.equals(H2File.DAMAGED) ? rootCause(failure) : "is damaged";
      return "The database " + database + " " + damage + ". " + wayOut(database);
    }
    String said = " (" + rootCause(failure) + ").";
    String fault =
        switch (state) {
          case "28P01" ->
              "refuses the user or the password. Check user= in the URL, and the file of"
                  + " database-password.";
          case "08004" ->
              database.password().isEmpty()
                  ? "wants a password. Put it in a file, and give database-password=@FILE."
                  : "refuses the connection" + said;
          case "28000" ->
              "does not admit this user from here" + said + " Check user= and its pg_hba.conf.";
          case "3D000" -> "does not exist. Make it with createdb, for this user as its owner.";
          case "08001", "08003", "08006", "57P01", "57P02", "57P03" ->
              "cannot be reached"
                  + said
                  + " Check that PostgreSQL runs, and listens on that address and port.";
          case "53100", "90028", "90031" ->
              "cannot be written" + said + " Check the free space on its disk.";
          case "90020" -> "is in use. Stop the server that has it open.";
          default -> "cannot be used" + said;
        };
    return "The database " + database + " " + fault;
  }

  /** Whether H2's file is damaged, rolled back, empty or missing. */
  public static boolean isDamagedH2(DatabaseAccess database, SQLException failure) {
    String state = failure.getSQLState();
    return database.postgres().isEmpty() && (H2File.DAMAGED.equals(state) || "90030".equals(state));
  }

  private static String wayOut(DatabaseAccess database) {
    Optional<BackupDirectory.Entry> backup =
        new BackupDirectory(database.data()).newest(Instant.now());
    return "To start without its data, give --data a new directory. "
        + backup
            .map(newest -> "To go on from the automatic backup of " + newest.made())
            .orElse("There is no automatic backup. To go on from one of your own")
        + ", run: sallyport restore "
        + backup.map(newest -> newest.file().toString()).orElse("FILE")
        + " --replace --data "
        + database.data().toAbsolutePath();
  }

  /** What keeps a PostgreSQL database that answers from serving. */
  public static Optional<String> unfit(DatabaseAccess database, Connection connection)
      throws SQLException {
    String fault = "";
    if (!Set.of("UTF8", "SQL_ASCII").contains(ask(connection, "SHOW server_encoding"))) {
      fault = "cannot hold every character. Make one with createdb -E UTF8 -T template0.";
    } else if (ask(connection, "SHOW transaction_read_only").equals("on")) {
      fault = "is read-only. Name the primary server.";
    } else if (!ask(connection, "SELECT has_schema_privilege(current_schema(), 'CREATE')")
        .equals("t")) {
      fault = "does not let this user make tables. Make the user its owner.";
    }
    return fault.isEmpty()
        ? Optional.empty()
        : Optional.of("The database " + database + " " + fault);
  }

  /** A session can demand that commits are flushed, but not that the server flushes at all. */
  public static Optional<String> undurable(DatabaseAccess database, Connection connection)
      throws SQLException {
    return ask(connection, "SHOW fsync").equals("on")
        ? Optional.empty()
        : Optional.of(
            "The database "
                + database
                + " runs with fsync off, so a power cut can lose registrations and repeat an SQN."
                + " Turn it on.");
  }

  private static String ask(Connection connection, String query) throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet answer = statement.executeQuery(query)) {
      return answer.next() ? String.valueOf(answer.getString(1)) : "";
    }
  }

  private static String rootCause(Throwable failure) {
    Throwable cause = failure.getCause();
    return cause != null
        ? rootCause(cause)
        : Objects.requireNonNullElse(failure.getMessage(), "no answer")
            .lines()
            .findFirst()
            .orElse("")
            .replaceFirst("\\.$", "");
  }
}
