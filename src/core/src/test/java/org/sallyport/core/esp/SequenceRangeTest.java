package org.sallyport.core.esp;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class SequenceRangeTest {
  @Test
  void noTwoRangesOrFarewellsShareANumber() {
    List<SequenceRange> all = new ArrayList<>();
    for (int takeovers = 0; takeovers < 1000; takeovers++) {
      SequenceRange.afterTakeovers(takeovers)
          .ifPresent(range -> all.addAll(List.of(range, range.farewell())));
    }
    all.add(SequenceRange.WHOLE.farewell());

    assertThat(all).hasSize(2 * 255 + 1);
    assertThat(all.get(0).after()).isZero();
    for (int i = 1; i < all.size(); i++) {
      assertThat(all.get(i).after())
          .isGreaterThanOrEqualTo(all.get(i - 1).last())
          .isLessThan(all.get(i).last());
    }
  }
}
