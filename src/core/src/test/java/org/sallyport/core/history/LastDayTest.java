package org.sallyport.core.history;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sallyport.core.history.LastDay.Interval;

/** How samples become intervals. */
class LastDayTest {
  private static final Instant MIDNIGHT = Instant.parse("2030-01-01T00:00:00Z");

  @TempDir private Path directory;
  private Instant now = MIDNIGHT.plusSeconds(90);

  @Test
  void countsGoOnAcrossARestartAndThePauseIsAGap() throws IOException {
    LastDay first = started();
    first.sample(7, Map.of("hung-up", 1L), Map.of("overload", 2L));
    first.sample(3, Map.of("hung-up", 4L), Map.of("overload", 2L));
    first.save();

    LastDay second = started();
    second.sample(5, Map.of(), Map.of("overload", 1L));
    now = now.plus(Duration.ofMinutes(30));
    second.sample(5, Map.of("failed", 0L), Map.of("overload", 11L));

    assertThat(second.intervals())
        .containsExactly(
            new Interval(MIDNIGHT, 7, Map.of("hung-up", 4L), Map.of("overload", 3L)),
            new Interval(
                MIDNIGHT.plus(Duration.ofMinutes(30)), 5, Map.of(), Map.of("overload", 10L)));
  }

  @Test
  void onlyOneDayIsKept() throws IOException {
    LastDay day = started();
    for (int step = 0; step < 3 * LastDay.STEPS; step++) {
      now = now.plus(LastDay.STEP);
      day.sample(step, Map.of(), Map.of());
    }
    day.save();

    assertThat(day.intervals())
        .hasSize(LastDay.STEPS)
        .first()
        .extracting(Interval::start)
        .isEqualTo(day.start());
    now = now.plus(Duration.ofHours(23));
    assertThat(started().intervals()).hasSize(6);
  }

  private LastDay started() throws IOException {
    LastDay day = new LastDay(directory.resolve("day"), () -> now);
    day.load();
    return day;
  }
}
