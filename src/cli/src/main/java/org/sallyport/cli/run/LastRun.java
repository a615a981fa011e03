package org.sallyport.cli.run;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import org.sallyport.cli.Failure;
import org.sallyport.cli.PrivateFile;
import org.sallyport.core.settings.PostgresUrl;
import org.sallyport.core.settings.Setting;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.database.DatabaseAccess;

/** The settings that the last run on a data directory was given. */
public final class LastRun {
  private LastRun() {}

  static Path file(Path data) {
    return data.resolve("server/settings.properties");
  }

  /** Empty before the first run. */
  public static Map<String, String> settings(Path data) {
    if (!Files.exists(file(data))) {
      return Map.of();
    }
    try (InputStream in = Files.newInputStream(file(data))) {
      Properties properties = new Properties();
      properties.load(in);
      return Settings.overrides(properties);
    } catch (IOException e) {
      throw Failure.of("Cannot read " + file(data), e);
    }
  }

  /**
   * After a restore into PostgreSQL, the next run must name its database as if it had run there.
   */
  public static void noteDatabase(Path data, DatabaseAccess database) throws IOException {
    String name = SettingKeys.DATABASE.name();
    String url = database.postgres().map(PostgresUrl::text).orElse("");
    if (!url.equals(settings(data).getOrDefault(name, ""))) {
      Properties properties = new Properties();
      properties.setProperty(Setting.PROPERTY_PREFIX + name, url);
      ByteArrayOutputStream text = new ByteArrayOutputStream();
      properties.store(text, "Written by sallyport restore");
      Files.createDirectories(file(data).getParent());
      PrivateFile.write(file(data), text.toByteArray());
    }
  }

  /** A forgotten option must not bring back the stale SQNs of an H2 file that was left behind. */
  static void requireChoiceOfDatabase(Path data, Map<String, String> given) {
    String name = SettingKeys.DATABASE.name();
    String last = settings(data).getOrDefault(name, "");
    if (!last.isEmpty() && !given.containsKey(name)) {
      throw new Failure(
          data
              + " was last used with the database "
              + last
              + ". Name it again with --set database=URL or in the file of --config, or choose H2 with --set database=");
    }
  }
}
