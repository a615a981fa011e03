package org.sallyport.cli.backup;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Instant;
import org.sallyport.api.Terminal;
import org.sallyport.cli.Failure;
import org.sallyport.cli.api.ManagementApi;
import org.sallyport.database.DatabaseAccess;
import org.sallyport.state.backup.Backup;
import org.sallyport.state.backup.PartialBackupFile;
import org.sallyport.state.store.DatabaseDiagnosis;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code sallyport backup}. */
@Command(
    name = "backup",
    description = "Writes the database and its key to one private file. The server may be running.")
public final class BackupCommand implements Runnable {
  @Mixin private DatabaseOptions options;

  @Parameters(paramLabel = "FILE", description = "A new file.")
  private Path file;

  @Override
  public void run() {
    if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
      throw new Failure(file + " exists. Remove it, or name another file.");
    }
    String source;
    try (PartialBackupFile draft = new PartialBackupFile(file)) {
      source = write(draft.out());
      draft.publish();
    } catch (IOException e) {
      throw Failure.of("Cannot write " + file, e);
    }
    System.out.println(Terminal.safe("Wrote " + file + " from " + source + "."));
    System.out.println("It opens every subscriber's keys, so keep it as safe as those.");
  }

  /** Returns where it came from. */
  private String write(OutputStream out) throws IOException {
    ManagementApi server = ManagementApi.of(options.data());
    if (!options.namesDatabase() && server.isRunning()) {
      out.write(server.backup());
      return "the server that runs on " + options.data();
    }
    DatabaseAccess database = options.database();
    if (database.postgres().isEmpty() && !Files.exists(database.h2File())) {
      throw new Failure(
          options.data()
              + " holds no database that you can read. Check --data, or give --set database=URL.");
    }
    // Opened for writing by root, H2 would leave a journal that the service's user cannot open.
    try (Connection connection =
        database.postgres().isEmpty() ? database.connectToH2ReadOnly() : database.connect()) {
      Backup.write(database.data(), connection, Instant.now(), out);
    } catch (SQLException e) {
      throw new Failure(DatabaseDiagnosis.of(database, e), e);
    }
    return database.toString();
  }
}
