package org.sallyport.state;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class OldGenerationTest {
  private final List<Long> collectedAt = new ArrayList<>();
  private long usedMib;
  private final OldGeneration old =
      new OldGeneration(() -> usedMib << 20, 4000L << 20, () -> collectedAt.add(usedMib));

  @Test
  void aSmallHeapIsCollectedAfterAFixedGrowth() {
    pass(100, 190, 200, 290, 300);

    assertThat(collectedAt).containsExactly(200L, 300L);
  }

  @Test
  void aLargeOneAfterAShareOfWhatTheLastCollectionLeft() {
    pass(1000, 1290, 1310, 1100, 900, 1160, 1180);

    assertThat(collectedAt).containsExactly(1310L, 1180L);
  }

  @Test
  void aNearlyFullOneSooner() {
    pass(3700, 3790, 3810);

    assertThat(collectedAt).containsExactly(3810L);
  }

  private void pass(long... readings) {
    for (long reading : readings) {
      usedMib = reading;
      old.check();
    }
  }
}
