package org.sallyport.cli.manage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.time.ZonedDateTime;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SinceTimeTest {
  private static final ZonedDateTime NOW = ZonedDateTime.parse("2026-02-10T12:00:00+01:00");

  @ParameterizedTest
  @CsvSource({
    "30m, 2026-02-10T10:30:00Z",
    "7 d, 2026-02-03T11:00:00Z",
    "2026-01-31, 2026-01-30T23:00:00Z",
    "2026-01-31 18:00, 2026-01-31T17:00:00Z",
    "2026-01-31T18:00:00.250Z, 2026-01-31T18:00:00.250Z"
  })
  void aTimeWithoutAZoneIsLocal(String typed, Instant meant) {
    assertThat(SinceTime.parse(typed, NOW)).isEqualTo(meant);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "yesterday", "-2h", "31.01.2026", "2026-02-30"})
  void anythingElseIsRefusedWithExamples(String typed) {
    assertThatThrownBy(() -> SinceTime.parse(typed, NOW)).hasMessageContaining("such as 30m");
  }
}
