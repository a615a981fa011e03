package org.sallyport.core.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PostgresUrlTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "jdbc:postgresql://db/ims",
        "jdbc:postgresql://[2001:db8::7]:5432/ims?user=core@site&sslmode=verify-full",
        "jdbc:postgresql://a:5432,b:5432/ims?targetServerType=primary"
      })
  void aUrlWithoutAPasswordIsTaken(String url) {
    assertThat(Settings.of(Map.of("database", url)).get(SettingKeys.DATABASE))
        .map(PostgresUrl::text)
        .contains(url);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "jdbc:postgresql://db/ims?user=a&password=hunter2",
        "jdbc:postgresql://db/ims?sslPassword=hunter2",
        "jdbc:postgresql://a:hunter2@db/ims",
        "postgres://a:hunter2@db/ims"
      })
  void aPasswordInTheUrlIsRefusedAndNotRepeated(String url) {
    assertThatThrownBy(() -> Settings.of(Map.of("database", url)))
        .hasMessageContaining("database-password=@FILE")
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void thePasswordIsTakenOnlyFromAFile() {
    assertThatThrownBy(() -> Settings.of(Map.of("database-password", "hunter2")))
        .hasMessageContaining("in a file")
        .hasMessageNotContaining("hunter2");
    assertThatThrownBy(() -> Settings.of(Map.of("database", "jdbc:h2:mem:x")))
        .hasMessageContaining("jdbc:postgresql://HOST");
  }
}
