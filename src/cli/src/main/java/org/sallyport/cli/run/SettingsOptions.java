package org.sallyport.cli.run;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.sallyport.cli.DefaultData;
import org.sallyport.cli.Failure;
import org.sallyport.core.settings.Setting;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.settings.SharedSecret;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options that choose settings. */
final class SettingsOptions {
  /** These may be given as {@code @FILE}. */
  static final List<Setting<?>> SECRETS =
      List.of(SettingKeys.RADIUS_SECRET, SettingKeys.DATABASE_PASSWORD);

  private static final Path SERVICE_CONFIG = Path.of("/etc/sallyport/sallyport.conf");

  @Option(
      names = "--listen",
      paramLabel = "ADDR",
      description = "An address that phones reach. Repeat it for more. Default: 127.0.0.1")
  private List<String> listen = new ArrayList<>();

  @Option(
      names = "--data",
      paramLabel = "DIR",
      description = "The directory for all state and logs. Default: ./data")
  private @Nullable Path data;

  @Option(
      names = "--config",
      paramLabel = "FILE",
      description =
          "A file with a line NAME = VALUE for each setting. The other options win over it.")
  private @Nullable Path config;

  @Option(
      names = "--set",
      paramLabel = "NAME=VALUE",
      completionCandidates = Names.class,
      description = "A setting for this run; see docs/settings.md.")
  private List<String> assignments = new ArrayList<>();

  @Spec(Spec.Target.MIXEE)
  private CommandSpec command;

  /** Kept, so that a restart from the console does not find an edited file. */
  private @Nullable Map<String, String> given;

  /** What the shell offers after {@code --set}. */
  static final class Names implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return SettingKeys.all().stream().map(setting -> setting.name() + "=").iterator();
    }
  }

  /**
   * What the user chose in options or the file, by name, with the data directory and a secret's
   * file as absolute paths.
   */
  Map<String, String> given() {
    if (given == null) {
      Map<String, String> chosen = options();
      preferService(chosen);
      if (config != null) {
        chosen.putAll(new ConfigFile(config).settingsExcept(chosen.keySet()));
      }
      String directory =
          chosen.getOrDefault(SettingKeys.DATA.name(), SettingKeys.DATA.defaultText());
      if (directory.isBlank()) {
        throw new Failure("The data directory has an empty name. Give --data a path.");
      }
      chosen.put(
          SettingKeys.DATA.name(), Path.of(directory).toAbsolutePath().normalize().toString());
      given = Collections.unmodifiableMap(chosen);
    }
    return given;
  }

  private Map<String, String> options() {
    Map<String, String> options = new LinkedHashMap<>();
    for (String assignment : assignments) {
      String[] parts = assignment.split("=", 2);
      if (parts.length < 2) {
        throw new Failure("--set needs NAME=VALUE, as in --set confidentiality=required.");
      }
      options.put(parts[0].strip(), parts[1].strip());
    }
    for (Setting<?> secret : SECRETS) {
      options.computeIfPresent(
          secret.name(),
          (name, text) ->
              SharedSecret.file(text).map(file -> "@" + file.toAbsolutePath()).orElse(text));
    }
    if (!listen.isEmpty()) {
      options.put(SettingKeys.LISTEN.name(), String.join(",", listen));
    }
    if (data != null) {
      options.put(SettingKeys.DATA.name(), data.toString());
    }
    return options;
  }

  /** The package's doctor examines the service, unless it is told of another server. */
  private void preferService(Map<String, String> options) {
    DefaultData defaults = DefaultData.here();
    if (defaults.packaged()
        && command.userObject() instanceof DoctorCommand
        && config == null
        && !options.containsKey(SettingKeys.DATA.name())
        && defaults.findsService()) {
      options.put(SettingKeys.DATA.name(), defaults.service().toString());
      config = Files.notExists(SERVICE_CONFIG) ? null : SERVICE_CONFIG;
    }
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
      String file = config == null ? "" : " The file of settings is " + config + ".";
      throw new Failure(e.getMessage() + file + stored, e);
    }
  }
}
