package org.sallyport.sip.transaction;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CompletedTransactionsTest {
  private static final Duration TIME = Duration.ofNanos(100);

  private final CompletedTransactions<Integer, String> completed = new CompletedTransactions<>();

  @Test
  void anAnswerIsKeptForItsTime() {
    completed.put(1, "200", 500, TIME, 0);

    completed.sweep(99);
    assertThat(completed.get(1)).contains("200");
    completed.sweep(100);
    assertThat(completed.get(1)).isEmpty();
  }

  @Test
  void largeAnswersPushOutTheOldest() {
    IntStream.range(0, 300).forEach(key -> completed.put(key, "200", 32 * 1024, TIME, 0));

    assertThat(completed.get(0)).isEmpty();
    assertThat(completed.get(100)).isPresent();
  }
}
