package org.sallyport.cli.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;

class DataDirectoryTest {
  @ParameterizedTest
  @ValueSource(strings = {"plain secret é", "@@plain"})
  void aSecretReachesTheServerAsAFileAndNotInAProperty(String secret, @TempDir Path root)
      throws IOException {
    Map<String, String> given = Map.of("radius-secret", secret);
    try (DataDirectory data = DataDirectory.claim(root)) {
      Files.createDirectories(data.base());

      Map<String, String> passed = data.withSecretInFile(given);

      assertThat(passed.toString()).doesNotContain("plain");
      assertThat(Settings.of(passed).get(SettingKeys.RADIUS_SECRET))
          .isEqualTo(Settings.of(given).get(SettingKeys.RADIUS_SECRET));
    }
  }
}
