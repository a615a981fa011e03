package org.sallyport.cli.run;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.sallyport.cli.Failure;
import org.sallyport.core.settings.Setting;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.settings.SharedSecret;
import picocli.CommandLine.Option;

/** The options that choose settings. */
final class SettingsOptions {
  @Option(
      names = "--listen",
      paramLabel = "ADDR",
      description = "An address that phones reach. Repeat it for more. Default: 127.0.0.1")
  private List<String> listen = new ArrayList<>();

  @Option(
      names = "--data",
      paramLabel = "DIR",
      description = "The directory for all state and logs. Default: ./data")
  private @Nullable String data;

  @Option(
      names = "--set",
      paramLabel = "NAME=VALUE",
      description = "A setting for this run; see docs/settings.md.")
  private List<String> assignments = new ArrayList<>();

  /**
   * What the user chose, by name, with the data directory and a secret's file as absolute paths.
   */
  Map<String, String> given() {
    Map<String, String> given = new LinkedHashMap<>();
    for (String assignment : assignments) {
      String[] parts = assignment.split("=", 2);
      if (parts.length < 2) {
        throw new Failure("--set needs NAME=VALUE, as in --set confidentiality=required.");
      }
      given.put(parts[0].strip(), parts[1].strip());
    }
    for (Setting<?> secret : List.of(SettingKeys.RADIUS_SECRET, SettingKeys.DATABASE_PASSWORD)) {
      given.computeIfPresent(
          secret.name(),
          (name, text) ->
              SharedSecret.file(text).map(file -> "@" + file.toAbsolutePath()).orElse(text));
    }
    if (!listen.isEmpty()) {
      given.put(SettingKeys.LISTEN.name(), String.join(",", listen));
    }
    String directory =
        data != null
            ? data
            : given.getOrDefault(SettingKeys.DATA.name(), SettingKeys.DATA.defaultText());
    if (directory.isBlank()) {
      throw new Failure("The data directory has an empty name. Give --data a path.");
    }
    given.put(SettingKeys.DATA.name(), Path.of(directory).toAbsolutePath().normalize().toString());
    return given;
  }

  /** The settings stored in the data directory, overridden by those given. */
  Settings settings() {
    Map<String, String> given = given();
    ServerXml xml =
        new ServerXml(
            DataDirectory.configuration(Path.of(given.getOrDefault(SettingKeys.DATA.name(), ""))));
    Map<String, String> chosen = new LinkedHashMap<>(xml.settings());
    chosen.keySet().removeAll(given.keySet());
    String stored =
        chosen.isEmpty()
            ? ""
            : " Besides the options, "
                + xml.file()
                + " sets "
                + String.join(", ", chosen.keySet())
                + "; --set overrides those.";
    chosen.putAll(given);
    try {
      return Settings.of(chosen);
    } catch (IllegalArgumentException e) {
      throw new Failure(e.getMessage() + stored, e);
    }
  }
}
