package org.sallyport.ear.commands;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.sallyport.ear.lab.OwnServer;
import org.sallyport.sipapp.lab.Child;
import org.sallyport.sipapp.lab.Lab;

/** {@code sallyport bench}. Its figures are for people; only its counts are tested. */
@OwnServer
class BenchIT {
  @Test
  void whatItCountsAsRegisteredTheServerHolds() {
    Path kept = Lab.newFile(" bench");

    JsonObject figures =
        JsonParser.parseString(
                Child.run(
                        Lab.LAUNCHER,
                        "bench",
                        "--rate=4",
                        "--seconds=2",
                        "--warm-up=1",
                        "--json",
                        "--keep=" + kept)
                    .ok())
            .getAsJsonObject();

    JsonObject phase = figures.getAsJsonObject("registrations");
    assertThat(phase.getAsJsonObject("load").get("offered").getAsInt()).isEqualTo(8);
    assertThat(phase.getAsJsonObject("load").get("completed").getAsInt()).isEqualTo(8);
    assertThat(phase.get("serverCpuMs").getAsDouble()).isPositive();
    assertThat(figures.get("allocatedBytesEach").getAsLong()).isPositive();
    JsonObject server = figures.getAsJsonObject("server");
    assertThat(server.get("registrations").getAsInt()).isEqualTo(9);
    assertThat(server.get("saSets").getAsInt()).isEqualTo(9);
    assertThat(server.get("liveHeapBytes").getAsLong()).isPositive();
    assertThat(kept.resolve("sallyport/data/log/server.log")).isNotEmptyFile();
  }
}
