package org.sallyport.core.overload;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TokenBucketsTest {
  private Instant now = Instant.EPOCH;
  private final TokenBuckets<Integer> buckets =
      new TokenBuckets<>(() -> now, () -> new TokenBuckets.Rate(3, Duration.ofSeconds(30)));

  @Test
  void anEmptyBucketFillsOneTokenAtATime() {
    for (int i = 0; i < 3; i++) {
      assertThat(buckets.shortfall(1)).isZero();
      buckets.take(1);
    }
    assertThat(buckets.shortfall(1)).hasSeconds(10);
    assertThat(buckets.shortfall(2)).isZero();

    now = now.plusSeconds(10);
    assertThat(buckets.shortfall(1)).isZero();
    buckets.take(1);
    assertThat(buckets.shortfall(1)).hasSeconds(10);
  }

  @Test
  void neitherTimeNorRefundsFillItPastTheBrim() {
    buckets.take(1);
    buckets.giveBack(1, 10);
    buckets.take(1);
    now = now.plusSeconds(3600);

    IntStream.range(0, 3).forEach(i -> buckets.take(1));

    assertThat(buckets.shortfall(1)).hasSeconds(10);
  }

  @Test
  void forgedKeysCannotGrowItWithoutEnd() {
    IntStream.range(0, 150_000).forEach(buckets::take);
    assertThat(buckets.size()).isEqualTo(100_000);

    now = now.plusSeconds(10);
    buckets.take(1);
    assertThat(buckets.size()).isOne();
  }
}
