package org.sallyport.cli.backup;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.sallyport.cli.DefaultData;
import org.sallyport.cli.Failure;
import org.sallyport.cli.run.LastRun;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.database.DatabaseAccess;
import picocli.CommandLine.Option;

/** Which database: that of the last run on the data directory, unless the options name another. */
final class DatabaseOptions {
  private static final Set<String> NAMES =
      Set.of(SettingKeys.DATABASE.name(), SettingKeys.DATABASE_PASSWORD.name());

  @Option(
      names = "--data",
      paramLabel = "DIR",
      defaultValue = "data",
      description = "The server's data directory. " + DefaultData.HELP)
  private Path directory;

  @Option(
      names = "--set",
      paramLabel = "NAME=VALUE",
      description = "database or database-password. Default: as in the last run on DIR.")
  private List<String> assignments = new ArrayList<>();

  Path data() {
    return directory.toAbsolutePath().normalize();
  }

  boolean namesDatabase() {
    return given().containsKey(SettingKeys.DATABASE.name());
  }

  DatabaseAccess database() {
    // The last run's password is not for another database.
    Map<String, String> chosen =
        new HashMap<>(namesDatabase() ? Map.of() : LastRun.settings(data()));
    chosen.putAll(given());
    chosen.put(SettingKeys.DATA.name(), data().toString());
    try {
      return DatabaseAccess.of(chosen);
    } catch (IllegalArgumentException e) {
      throw new Failure(String.valueOf(e.getMessage()), e);
    }
  }

  private Map<String, String> given() {
    Map<String, String> given = new HashMap<>();
    for (String assignment : assignments) {
      String[] parts = assignment.split("=", 2);
      if (parts.length < 2 || !NAMES.contains(parts[0].strip())) {
        throw new Failure("Here --set takes only database=URL and database-password=@FILE.");
      }
      given.put(parts[0].strip(), parts[1]);
    }
    return given;
  }
}
