package org.sallyport.state.backup;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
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
import org.sallyport.database.DatabaseAccess;
import org.sallyport.database.h2.H2File;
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
   * @param keptData a backup of what the database held, or the directory with its damaged files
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
      if (DatabaseDiagnosis.isDamagedH2(target, e)) {
        return replaceDamaged(backup, scratch, e);
      }
      throw new StoreException(DatabaseDiagnosis.of(target, e), e);
    } finally {
      deleteTree(scratch);
    }
  }

  /**
   * Builds the new database elsewhere, so that a restore that fails or is killed leaves no empty
   * one for a server to start on.
   */
  private Report replaceDamaged(BackupFile backup, Path scratch, SQLException damage)
      throws IOException {
    if (!replace && Files.exists(target.h2File())) {
      throw new StoreException(
          "The database "
              + target
              + " is damaged. Give --replace, which first moves its files aside.",
          damage);
    }
    Path fresh = scratch.resolve("fresh");
    Report built =
        new Restore(
                new DatabaseAccess(fresh, Optional.empty(), Optional.empty()),
                false,
                keepAddresses,
                now)
            .from(backup);
    Path aside = target.data().resolve("damaged-" + STAMP.format(now));
    boolean hadFile = Files.exists(target.h2File());
    moveDatabase(target.data(), aside);
    Optional<Path> keptKey = installKey(backup);
    moveDatabase(fresh, target.data());
    return new Report(
        built.subscribers(),
        hadFile ? Optional.of(aside) : Optional.empty(),
        keptKey,
        built.leftOut());
  }

  private static void moveDatabase(Path from, Path to) throws IOException {
    for (Path part : new H2File(from).parts()) {
      if (isEmptyDirectory(part)) {
        Files.delete(part); // The attempt to connect has made it.
      } else if (Files.exists(part)) {
        Files.move(part, Files.createDirectories(to).resolve(part.getFileName()));
        try (FileChannel entries = FileChannel.open(to)) {
          entries.force(true);
        }
      }
    }
  }

  private static boolean isEmptyDirectory(Path path) throws IOException {
    if (!Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
      return false;
    }
    try (Stream<Path> entries = Files.list(path)) {
      return entries.findAny().isEmpty();
    }
  }

  private Optional<Path> installKey(BackupFile backup) throws IOException {
    return backup.key().isPresent()
        ? KeyFile.install(target.data(), backup.key().get(), "before-" + STAMP.format(now))
        : Optional.empty();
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
    if (!replace && Table.holdData(connection)) {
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
        Table.holdData(connection) ? Optional.of(keep(connection)) : Optional.empty();

    List<Table> tables =
        Table.allOf(connection).stream().filter(table -> ours.contains(table.name())).toList();
    connection.setAutoCommit(false);
    BackupFile.open(current).load(connection, tables);
    connection.commit();
    connection.setAutoCommit(true);
    sync(connection);
    Optional<Path> keptKey = installKey(backup);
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
    RestoreAdjustments.forgetPairs(rows);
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
