package org.sallyport.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.sallyport.core.settings.Setting;
import org.sallyport.core.settings.SettingKeys;

/** Keeps docs/settings.md in step with the catalogue. */
class SettingsPageTest {
  @Test
  void thePageHasExactlyTheSettingsOfTheCatalogue() throws IOException {
    Path page = Path.of(System.getProperty("project.root"), "docs/settings.md");
    List<String> rows =
        Files.readAllLines(page).stream()
            .dropWhile(line -> !line.startsWith("| Setting |"))
            .skip(2)
            .takeWhile(line -> line.startsWith("|"))
            .toList();
    assertThat(rows)
        .containsExactlyElementsOf(SettingKeys.all().stream().map(SettingsPageTest::row).toList());
  }

  private static String row(Setting<?> setting) {
    String initial =
        setting.defaultText().isEmpty()
            ? "none"
            : "`" + setting.defaultText().replace(",", ", ") + "`";
    return "| `" + setting.name() + "` | " + initial + " | " + setting.description() + " |";
  }
}
