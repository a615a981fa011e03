package org.sallyport.state.backup;

import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.function.Supplier;
import org.sallyport.core.settings.BackupKeys;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.state.store.StoreException;

/** Takes a backup when one is due, and then deletes the oldest. One thread calls it. */
public final class AutomaticBackups {
  private static final Logger LOG = System.getLogger(AutomaticBackups.class.getName());

  /** After a start, and after each attempt, unless the interval is shorter. */
  private static final Duration PAUSE = Duration.ofMinutes(1);

  private final Supplier<Settings> settings;
  private final Connector database;
  private final InstantSource clock;
  private Instant lastAttempt;

  /** Opens a connection outside the pool, since a backup changes its isolation level. */
  @FunctionalInterface
  public interface Connector {
    Connection open() throws SQLException;
  }

  public AutomaticBackups(Supplier<Settings> settings, Connector database, InstantSource clock) {
    this.settings = settings;
    this.database = database;
    this.clock = clock;
    lastAttempt = clock.instant();
  }

  public void takeIfDue() {
    Settings current = settings.get();
    Duration interval = current.get(BackupKeys.BACKUP_INTERVAL);
    int kept = current.get(BackupKeys.BACKUPS_KEPT);
    Instant now = clock.instant();
    Duration pause = interval.compareTo(PAUSE) < 0 ? interval : PAUSE;
    if (kept == 0 || Duration.between(lastAttempt, now).abs().compareTo(pause) < 0) {
      return;
    }
    lastAttempt = now;
    BackupDirectory directory = new BackupDirectory(current.get(SettingKeys.DATA));
    if (directory
        .newest(now)
        .filter(last -> now.isBefore(last.made().plus(interval)))
        .isPresent()) {
      return;
    }
    try {
      if (take(directory, now)) {
        List<BackupDirectory.Entry> all = directory.newestFirst(now);
        for (BackupDirectory.Entry old : all.subList(Math.min(kept, all.size()), all.size())) {
          Files.delete(old.file());
        }
      }
    } catch (IOException | SQLException | StoreException e) {
      LOG.log(
          Level.WARNING,
          () ->
              "The automatic backup into "
                  + directory.path()
                  + " failed, and will be retried: "
                  + e);
    }
  }

  /** False if the database is empty: its backups would only displace those that matter. */
  private boolean take(BackupDirectory directory, Instant now) throws IOException, SQLException {
    try (Connection connection = database.open()) {
      if (!Table.holdData(connection)) {
        return false;
      }
      Path home =
          Files.createDirectories(
              directory.path(),
              PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
      PartialBackupFile.deleteAbandoned(home);
      try (PartialBackupFile draft = new PartialBackupFile(directory.fileFor(now))) {
        Backup.write(directory.data(), connection, now, draft.out());
        draft.publish();
      }
    }
    LOG.log(Level.INFO, () -> "Wrote the backup " + directory.fileFor(now) + ".");
    return true;
  }
}
