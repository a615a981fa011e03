package org.sallyport.sipapp.lab;

import static org.awaitility.Awaitility.await;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** What the server has logged since this object was made. */
public final class ServerLog {
  private final int start;

  ServerLog(int start) {
    this.start = start;
  }

  public String text() {
    return Lab.read(Lab.LOG).substring(start);
  }

  /** Waits for a line that holds all these parts, and returns it. */
  public String awaitLine(String... parts) {
    return await("a log line with " + List.of(parts))
        .atMost(Lab.PATIENCE)
        .until(
            () ->
                text()
                    .lines()
                    .filter(line -> Stream.of(parts).allMatch(line::contains))
                    .findFirst(),
            Optional::isPresent)
        .orElseThrow();
  }
}
