package org.sallyport.state.backup;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.sallyport.core.settings.DatabaseAccess;
import org.sallyport.state.store.DatabaseDiagnosis;
import org.sallyport.state.store.DatabaseLock;
import org.sallyport.state.store.KeyFile;
import org.sallyport.state.store.Schema;
import org.sallyport.state.store.StoreException;

/**
 * Puts a backup into a database. Its rows are first brought up to date in a scratch H2 database,
 * and then replace the target's in one transaction. The caller holds the data directory.
 *
 * @param replace whether the target may have data, which is then kept as a backup
 * @param keepAddresses whether the operator vouches that no server has run since the backup
 */
public record Restore(DatabaseAccess target, boolean replace, boolean keepAddresses, Instant now) {
  private static final Duration CLOCK_SLACK = Duration.ofMinutes(1);
  private static final DateTimeFormatter STAMP =
      DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss.SSS'Z'").withZone(ZoneOffset.UTC);

  /**
   * What was done.
   *
   * @param keptData a backup of what the database held
   * @param keptKey the key file that the directory held, if it was another
   * @param leftOut tables of the backup that no migration made
   */
  public record Report(
      long subscribers, Optional<Path> keptData, Optional<Path> keptKey, List<String> leftOut) {}

  /**
   * @throws StoreException with a sentence; the target's rows are then as they were
   */
  public Report from(BackupFile backup) throws IOException {

    if (backup.made().isAfter(now.plus(CLOCK_SLACK))) {
      throw new StoreException(
          "The backup is of "
              + backup.made()
              + ", which is later than now, and its age decides the SQNs. Set the clock right.");
    }
    Path scratch = target.data().resolve("restore.tmp");
    deleteTree(scratch);
    try (Connection connection = target.connect()) {
      admit(connection);
      Schema.migrate(new DirectSource(target));
      return restore(backup, connection, Files.createDirectories(scratch));
    } catch (SQLException e) {
      throw new StoreException(DatabaseDiagnosis.of(target, e), e);
    } finally {
      deleteTree(scratch);
    }
  }

  private void admit(Connection connection) throws SQLException {
    Optional<String> unfit =
        target.postgres().isPresent()
            ? DatabaseDiagnosis.unfit(target, connection)
            : Optional.empty();
    if (unfit.isPresent()) {
      throw new StoreException(unfit.get());
    }
    if (!DatabaseLock.monopolise(target, connection)) {
      throw new StoreException("A server uses the database " + target + ". Stop every node.");
    }
    if (!replace && holdsData(connection)) {
      throw new StoreException(
          "The database "
              + target
              + " holds data. Choose an empty one, or give --replace, which first backs that data"
              + " up.");
    }
  }

  private Report restore(BackupFile backup, Connection connection, Path scratch)
      throws SQLException, IOException {
    DatabaseAccess stage = new DatabaseAccess(scratch, Optional.empty(), Optional.empty());
    Path current = scratch.resolve("current");
    List<String> leftOut;
    List<String> ours;
    try (Connection rows = stage.connect();
        OutputStream out = Files.newOutputStream(current)) {
      leftOut = bringUpToDate(backup, stage, rows, connection);
      ours = Table.allOf(rows).stream().map(Table::name).toList();
      Backup.dump(rows, Optional.empty(), now, out);
    } catch (SQLException e) {
      throw new StoreException(
          "The backup cannot be unpacked. " + DatabaseDiagnosis.of(stage, e), e);
    }
    Optional<Path> keptData =
        holdsData(connection) ? Optional.of(keep(connection)) : Optional.empty();

    List<Table> tables =
        Table.allOf(connection).stream().filter(table -> ours.contains(table.name())).toList();
    connection.setAutoCommit(false);
    BackupFile.open(current).load(connection, tables);
    connection.commit();
    connection.setAutoCommit(true);
    sync(connection);
    Optional<Path> keptKey = Optional.empty();
    if (backup.key().isPresent()) {
      keptKey = KeyFile.install(target.data(), backup.key().get(), "before-" + STAMP.format(now));
    }
    return new Report(count(connection, "subscriber"), keptData, keptKey, leftOut);
  }

  private List<String> bringUpToDate(
      BackupFile backup, DatabaseAccess stage, Connection rows, Connection replaced)
      throws SQLException, IOException {
    if (!Schema.knows(new DirectSource(stage), backup.schemaVersion())) {
      throw backup.newer();
    }
    Schema.migrate(new DirectSource(stage), backup.schemaVersion());
    rows.setAutoCommit(false);
    List<String> leftOut = backup.load(rows, Table.allOf(rows));
    rows.commit();
    Schema.migrate(new DirectSource(stage));
    RestoreAdjustments.advanceSqns(rows, Duration.between(backup.made(), now), replaced);
    if (!keepAddresses) {
      RestoreAdjustments.forgetAddresses(rows);
    }
    rows.commit();
    return leftOut;
  }

  /** A lost key must not stand in the way, since it is a reason to restore. */
  private Path keep(Connection connection) throws SQLException, IOException {
    Optional<byte[]> key;
    try {
      key = Optional.of(KeyFile.export(target.data(), connection));
    } catch (StoreException lost) {
      key = Optional.empty();
    }
    Path file = target.data().resolve("before-" + STAMP.format(now) + ".backup");
    try (PartialBackupFile draft = new PartialBackupFile(file)) {
      Backup.dump(connection, key, now, draft.out());
      draft.publish();
    }
    return file;
  }

  /** A server that has only been started leaves nothing that matters. */
  private static boolean holdsData(Connection connection) throws SQLException {
    for (Table table : Table.allOf(connection)) {
      if (!table.name().equals("vault_check") && table.count(connection) > 0) {
        return true;
      }
    }
    return false;
  }

  private static long count(Connection connection, String name) throws SQLException {
    return Table.allOf(connection).stream()
        .filter(table -> table.name().equals(name))
        .findFirst()
        .orElseThrow()
        .count(connection);
  }

  private static void sync(Connection connection) throws SQLException {
    if (Backup.isH2(connection)) {
      try (Statement statement = connection.createStatement()) {
        statement.execute("CHECKPOINT SYNC");
      }
    }
  }

  private static void deleteTree(Path top) throws IOException {
    if (Files.exists(top)) {
      try (Stream<Path> tree = Files.walk(top)) {
        for (Path path : tree.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(path);
        }
      }
    }
  }
}
