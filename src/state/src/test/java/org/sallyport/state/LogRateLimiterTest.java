package org.sallyport.state;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LogRateLimiterTest {
  private final LogRateLimiter ration = new LogRateLimiter(3);

  @Test
  void aFloodOfOneCodeIsCountedAndHidesNoOther() {
    assertThat(IntStream.range(0, 1000).filter(i -> ration.take("flood"))).containsExactly(0, 1, 2);
    assertThat(ration.take("rare")).isTrue();

    assertThat(ration.renew()).isEqualTo(Map.of("flood", 997L));
    assertThat(ration.take("flood")).isTrue();
    assertThat(ration.renew()).isEmpty();
  }
}
