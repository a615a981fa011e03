package org.sallyport.cli.bench;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sallyport.api.Json;
import org.sallyport.phone.load.Activity;

class BenchReportTest {
  record Result(
      double ratio,
      double undefined,
      long count,
      Map<Activity, Spread> loads,
      List<Double> steps,
      Map<Integer, Long> refusals) {}

  private static final Result RESULT =
      new Result(
          0.123456,
          Double.NaN,
          1234567,
          Map.of(Activity.CALL, new Spread(2, 1234.56, Double.POSITIVE_INFINITY)),
          List.of(1.00001, 2.5),
          Map.of());

  @TempDir Path work;

  @Test
  void jsonHasFourDigitsAndNoNumberThatIsNotFinite() throws IOException {
    assertThat(Json.write(BenchReport.of(RESULT, work)))
        .startsWith(
            """
            {"ratio":0.1235,"count":1234567,"loads":{"CALL":{"median":2.0,"min":1235.0}},\
            "steps":[1.0,2.5],"refusals":{},"machine":{"cpu":\
            """);
  }

  @Test
  void aBaselineGivesARatioOnlyIfBothHaveAPeak() {
    JsonNode fast = Json.tree(new Ramp(1000, List.of()));
    JsonNode other = Json.tree(new Spread(2, 1, 3));

    JsonNode both = BenchReport.withBaseline(fast, Json.tree(new Ramp(300, List.of())));

    assertThat(Json.write(both))
        .isEqualTo(
            """
            {"peakRatio":3.333,"peakPerSecond":1000.0,"steps":[],\
            "baseline":{"peakPerSecond":300.0,"steps":[]}}\
            """);
    assertThat(BenchReport.withBaseline(other, other).has("peakRatio")).isFalse();
    assertThat(BenchReport.withBaseline(fast, Json.tree(new Ramp(0, List.of()))).has("peakRatio"))
        .isFalse();
  }

  @Test
  void textPutsAGroupOfNumbersOnOneLine() throws IOException {
    JsonNode report = BenchReport.of(RESULT, work);

    assertThat(BenchReport.text(report))
        .startsWith(
            """
            ratio: 0.1235
            count: 1234567
            loads:
              CALL: median=2.0, min=1235.0
            steps: 1.0, 2.5
            refusals: none
            machine:
            """);
  }
}
