package org.sallyport.cli.backup;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.logging.LogManager;
import org.sallyport.api.Terminal;
import org.sallyport.cli.Failure;
import org.sallyport.cli.run.DataDirectory;
import org.sallyport.cli.run.LastRun;
import org.sallyport.database.DatabaseAccess;
import org.sallyport.state.backup.BackupFile;
import org.sallyport.state.backup.Restore;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sallyport restore}. */
@Command(
    name = "restore",
    description = "Puts a backup into H2 or PostgreSQL. No server may be running on either.")
public final class RestoreCommand implements Runnable {
  @Mixin private DatabaseOptions options;

  @Parameters(paramLabel = "FILE", description = "What sallyport backup wrote.")
  private Path file;

  @Option(
      names = "--replace",
      description = "Replaces what the database holds, after a backup of that into DIR.")
  private boolean replace;

  @Option(
      names = "--keep-addresses",
      description =
          "Keeps bearers, and phones without SAs. Only if no server has run since the backup.")
  private boolean keepAddresses;

  @Override
  public void run() {
    LogManager.getLogManager().reset(); // Flyway reports each step.
    DatabaseAccess target = options.database();
    BackupFile backup;
    try {
      backup = BackupFile.open(file);
    } catch (IOException e) {
      throw Failure.of("Cannot read " + file, e);
    }
    try (DataDirectory held = DataDirectory.claimAsOwner(options.data())) {
      Restore.Report report =
          new Restore(target, replace, keepAddresses, Instant.now()).from(backup);
      LastRun.noteDatabase(held.root(), target);
      describe(backup, target, report);
    } catch (IOException e) {
      throw Failure.of("Cannot restore in " + options.data(), e);
    }
  }

  private void describe(BackupFile backup, DatabaseAccess target, Restore.Report report) {
    say(
        "Restored the backup of %s into %s. Subscribers: %d."
            .formatted(
                backup.made().truncatedTo(ChronoUnit.SECONDS), target, report.subscribers()));
    report.keptData().ifPresent(kept -> say("What the database held is in " + kept + "."));
    report.keptKey().ifPresent(kept -> say("vault.key is new; the old one is " + kept + "."));
    if (!report.leftOut().isEmpty()) {
      say("Left out, since no migration made them: " + String.join(", ", report.leftOut()) + ".");
    }
    if (!keepAddresses) {
      say(
          "Bearers, and registrations without SAs, were dropped: addresses may have changed hands.");
    }
  }

  private static void say(String sentence) {
    System.out.println(Terminal.safe(sentence));
  }
}
