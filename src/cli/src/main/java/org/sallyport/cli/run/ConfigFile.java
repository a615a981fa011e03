package org.sallyport.cli.run;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sallyport.cli.Failure;
import org.sallyport.core.settings.Setting;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.SharedSecret;

/**
 * A file of settings, with a line {@code NAME = VALUE} for each. No message quotes a line, which
 * may hold a secret.
 */
public final class ConfigFile {
  static final int MAX_OCTETS = 1 << 20;

  private static final Pattern ASSIGNMENT = Pattern.compile("(?s)([\\w.-]{1,40})\\s*=(.*)");
  private static final Pattern QUOTED = Pattern.compile("([\"'])(.*?)\\1(\\s+#.*)?");
  private static final Pattern COMMENT = Pattern.compile("(?s)\\s#.*");
  private static final Pattern COMMENT_LINE = Pattern.compile("(.{1,98})(?: |$)");
  private static final String HEAD =
      """
      # Sallyport's settings, for: sallyport run --config FILE
      # The service reads /etc/sallyport/sallyport.conf. After a change: systemctl restart sallyport
      #
      # Each setting is shown with its default. To change one, remove the # before its name.
      # Begin with "listen" and "domain". Separate the items of a list with commas.
      # A setting here wins over one stored in the console, and --set wins over both.
      """;

  private record Entry(int line, Setting<?> setting, String text) {}

  private final Path file;
  private final Map<String, Entry> entries = new LinkedHashMap<>();

  ConfigFile(Path file) {
    this.file = file;
    List<String> lines = text().lines().map(String::strip).toList();
    for (int i = 0; i < lines.size(); i++) {
      if (!lines.get(i).isEmpty() && !lines.get(i).startsWith("#")) {
        add(i + 1, lines.get(i));
      }
    }
  }

  /** Every setting, explained and commented out. */
  public static String template() {
    StringBuilder text = new StringBuilder(HEAD);
    for (Setting<?> setting : SettingKeys.all()) {
      String note =
          setting.equals(SettingKeys.DATA) ? " The service always uses /var/lib/sallyport." : "";
      text.append('\n')
          .append(COMMENT_LINE.matcher(setting.description() + note).replaceAll("# $1\n"))
          .append(("#" + setting.name() + " = " + setting.defaultText()).strip())
          .append('\n');
    }
    return text.toString();
  }

  /**
   * The checked values by name. A relative path counts from the file's directory.
   *
   * @param overridden the names to leave out, so that an option can stand in for a bad value
   */
  Map<String, String> settingsExcept(Set<String> overridden) {
    Map<String, String> settings = new LinkedHashMap<>();
    for (Entry entry : entries.values()) {
      if (!overridden.contains(entry.setting().name())) {
        try {
          settings.put(entry.setting().name(), checked(entry.setting(), entry.text()));
        } catch (IllegalArgumentException e) {
          throw fault(entry.line(), String.valueOf(e.getMessage()));
        }
      }
    }
    return settings;
  }

  private String checked(Setting<?> setting, String text) {
    String anchored =
        SettingsOptions.SECRETS.contains(setting)
            ? SharedSecret.file(text).map(path -> "@" + beside(path)).orElse(text)
            : text;
    Object value = setting.parse(anchored);
    Object content = value instanceof Optional<?> optional ? optional.orElse(null) : value;
    return content instanceof Path path && !text.isEmpty() ? beside(path).toString() : anchored;
  }

  private Path beside(Path path) {
    return file.toAbsolutePath().resolveSibling(path);
  }

  private void add(int number, String line) {
    Matcher assignment = ASSIGNMENT.matcher(line);
    if (!assignment.matches()) {
      throw fault(number, "Write NAME = VALUE, or begin a comment with #.");
    }
    String name = assignment.group(1);
    Setting<?> setting =
        SettingKeys.named(name)
            .orElseThrow(
                () ->
                    fault(
                        number,
                        "There is no setting '"
                            + name
                            + "'. sallyport generate config lists them."));
    Entry earlier =
        entries.put(name, new Entry(number, setting, value(number, setting, assignment.group(2))));
    if (earlier != null) {
      throw fault(
          number,
          "Line " + earlier.line() + " sets " + name + " already. Keep one; a list takes commas.");
    }
  }

  private String value(int number, Setting<?> setting, String rest) {
    Matcher quoted = QUOTED.matcher(rest.strip());
    String value =
        quoted.matches() ? quoted.group(2) : COMMENT.matcher(rest).replaceFirst("").strip();
    if (setting.isSecret() && !quoted.matches() && !value.equals(rest.strip())) {
      throw fault(
          number, "The # may begin a comment or belong to the secret. Put the secret in quotes.");
    }
    if (value.contains("\ufffd")) {
      throw fault(number, "The value is not UTF-8. Save the file as that.");
    }
    return value;
  }

  private String text() {
    byte[] octets;
    try (InputStream in = Files.newInputStream(file)) {
      octets = in.readNBytes(MAX_OCTETS + 1);
    } catch (IOException e) {
      throw Failure.of("Cannot read " + file, e);
    }
    if (octets.length > MAX_OCTETS) {
      throw new Failure(file + " is larger than 1 MiB, so it is no file of settings.");
    }
    boolean wide = octets.length > 0 && (octets[0] & 0xfe) == 0xfe;
    String text = new String(octets, wide ? StandardCharsets.UTF_16 : StandardCharsets.UTF_8);
    if (text.contains("\0")) {
      throw new Failure(file + " is not text in UTF-8. Save it as that.");
    }
    // Text that is copied from a web page brings no-break spaces.
    return text.replace("\ufeff", "").replace('\u00a0', ' ');
  }

  private Failure fault(int line, String sentence) {
    return new Failure(file + ", line " + line + ": " + sentence);
  }
}
