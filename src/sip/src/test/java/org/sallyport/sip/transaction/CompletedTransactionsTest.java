package org.sallyport.sip.transaction;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CompletedTransactionsTest {
  private final CompletedTransactions<Integer, String> lingering =
      new CompletedTransactions<>(Duration.ofNanos(100));

  @Test
  void anAnswerIsKeptForItsTime() {
    lingering.put(1, "200", 500, 0);

    lingering.sweep(99);
    assertThat(lingering.get(1)).contains("200");
    lingering.sweep(100);
    assertThat(lingering.get(1)).isEmpty();
  }

  @Test
  void largeAnswersPushOutTheOldest() {
    IntStream.range(0, 300).forEach(key -> lingering.put(key, "200", 32 * 1024, 0));

    assertThat(lingering.get(0)).isEmpty();
    assertThat(lingering.get(100)).isPresent();
  }
}
