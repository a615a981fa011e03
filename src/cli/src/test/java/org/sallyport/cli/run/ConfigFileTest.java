package org.sallyport.cli.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sallyport.cli.Failure;
import org.sallyport.core.settings.Setting;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

class ConfigFileTest {
  @TempDir Path directory;

  @Command
  static final class Run {
    @Mixin SettingsOptions options;
  }

  @Test
  void optionsWinOverTheFileAndTheFileOverTheConsole() throws IOException {
    Path stored = Files.createDirectories(DataDirectory.configuration(directory.resolve("state")));
    Files.writeString(
        stored.resolve("sallyport.xml"),
        "<subsystem xmlns='urn:sallyport:1.0' sa-grace='11' min-expires='12' max-calls='13'/>");
    write("data = state\nmin-expires = 22\nmax-calls = 23\nlisten = not an address\n");

    Settings settings = options("--set", "max-calls=33", "--listen", "192.0.2.1").settings();

    assertThat(List.of("sa-grace", "min-expires", "max-calls", "listen"))
        .map(name -> settings.text(SettingKeys.named(name).orElseThrow()))
        .containsExactly("11", "22", "33", "192.0.2.1");
  }

  @Test
  void aRunKeepsWhatItReadAtItsStart() throws IOException {
    write("max-calls = 1");
    SettingsOptions options = options();
    options.given();
    write("max-calls = 2");

    assertThat(options.given()).containsEntry("max-calls", "1");
  }

  @Test
  void theTemplateSetsNothingAndHoldsEveryDefault() throws IOException {
    assertThat(read(ConfigFile.template())).isEmpty();

    Map<String, String> all = read(ConfigFile.template().replaceAll("(?m)^#(?=\\w)", ""));

    assertThat(all).hasSameSizeAs(SettingKeys.all());
    for (Setting<?> setting : SettingKeys.all()) {
      if (!setting.equals(SettingKeys.DATA)) {
        assertThat(all).containsEntry(setting.name(), setting.defaultText());
      }
    }
  }

  @Test
  void relativePathsCountFromTheFile() throws IOException {
    Files.writeString(directory.resolve("secret"), "shared");

    assertThat(read("tls-certificate = a.pem\ntls-key = /b.pem\nradius-secret = @secret"))
        .isEqualTo(
            Map.of(
                "tls-certificate", directory + "/a.pem",
                "tls-key", "/b.pem",
                "radius-secret", "@" + directory + "/secret"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void anySpacingQuotingAndLineEndGivesTheSameValues(String charset) throws IOException {
    Map<String, String> wanted =
        Map.of(
            "routes",
            "+=sip:192.0.2.9",
            "listen",
            "192.0.2.1, ::1",
            "hss",
            "",
            "radius-secret",
            "a#é=b");
    Random random = new Random(20);
    for (int round = 0; round < 100; round++) {
      StringBuilder text = new StringBuilder("\ufeff");
      for (String name : wanted.keySet().stream().sorted().toList()) {
        String quote = pick(random, "", "'", "\"");
        String space = pick(random, "", " ", "\t ", "\u00a0");
        boolean ambiguous = quote.isEmpty() && name.equals("radius-secret");
        text.append(pick(random, "", "\n", " # hss = x\n"))
            .append(String.join(space, "", name, "=", quote + wanted.get(name) + quote, ""))
            .append(ambiguous ? "" : pick(random, "", " # a note"))
            .append(pick(random, "\n", "\r\n", "\r"));
      }
      Files.writeString(file(), text, Charset.forName(charset));

      assertThat(new ConfigFile(file()).settingsExcept(Set.of())).as("%s", text).isEqualTo(wanted);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "hunter2|Write NAME = VALUE",
        "radius-secret hunter2|Write NAME = VALUE",
        "radius-secrets = hunter2|There is no setting 'radius-secrets'",
        "radius-secret = hunter2 #3|Put the secret in quotes",
        "database-password = hunter2|put the secret in a file",
        "domain = b.example|Line 1 sets domain already",
        "max-calls = many|The setting max-calls has a bad value",
        "tls-key = é.pem|not UTF-8"
      })
  void aFaultNamesItsLineAndNoSecret(String line, String message) throws IOException {
    Files.writeString(file(), "domain = a.example\n# é\n" + line, StandardCharsets.ISO_8859_1);

    assertThatThrownBy(() -> options().settings())
        .isInstanceOf(Failure.class)
        .hasMessageStartingWith(file() + ", line 3: ")
        .hasMessageContaining(message)
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void whatIsNoFileOfSettingsIsRefused() throws IOException {
    assertThatThrownBy(() -> options().settings()).hasMessageContaining("there is no such file");
    assertThatThrownBy(() -> read("h\0s\0s\0")).hasMessageContaining("is not text");
    assertThat(read("#".repeat(ConfigFile.MAX_OCTETS))).isEmpty();
    assertThatThrownBy(() -> read("#".repeat(ConfigFile.MAX_OCTETS + 1)))
        .hasMessageContaining("larger than 1 MiB");
  }

  private static String pick(Random random, String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private SettingsOptions options(String... others) {
    List<String> arguments = new ArrayList<>(List.of(others));
    arguments.add("--config=" + file());
    return CommandLine.populateCommand(new Run(), arguments.toArray(String[]::new)).options;
  }

  private Map<String, String> read(String text) throws IOException {
    write(text);
    return new ConfigFile(file()).settingsExcept(Set.of());
  }

  private void write(String text) throws IOException {
    Files.writeString(file(), text);
  }

  private Path file() {
    return directory.resolve("sallyport.conf");
  }
}
