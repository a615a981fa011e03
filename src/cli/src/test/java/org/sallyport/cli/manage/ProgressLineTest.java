package org.sallyport.cli.manage;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.sallyport.api.ImportProgress;

class ProgressLineTest {
  @Test
  void aTerminalsLineIsRewrittenAndThenErased() {
    assertThat(shown(true))
        .isEqualTo(
            "\r\033[KImport: storing, 1 of 2 rows\r\033[KImport: storing, 2 of 2 rows\r\033[K");
  }

  @Test
  void aLogGetsEachChangeOnce() {
    assertThat(shown(false))
        .isEqualTo("Import: storing, 1 of 2 rows\nImport: storing, 2 of 2 rows\n");
  }

  /** The work ends once it has been asked about three times. */
  private static String shown(boolean terminal) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    CompletableFuture<String> work = new CompletableFuture<>();
    AtomicInteger asked = new AtomicInteger();
    String result =
        new ProgressLine(
                new PrintStream(out, true, StandardCharsets.UTF_8), terminal, Duration.ofMillis(1))
            .during(
                work::join,
                () -> {
                  if (asked.incrementAndGet() == 3) {
                    work.complete("done");
                  }
                  return new ImportProgress("storing", Math.min(asked.get(), 2), 2);
                });
    assertThat(result).isEqualTo("done");
    return out.toString(StandardCharsets.UTF_8);
  }
}
