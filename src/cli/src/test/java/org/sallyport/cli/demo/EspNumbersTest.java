package org.sallyport.cli.demo;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class EspNumbersTest {
  @Test
  void aNumberRepeatsOnlyWithinItsSaAndAnIvOnlyTowardsItsPhone() {
    String packets =
        """
        192.0.2.10\t0000100000000001aaaaaaaaaaaaaaa1ff
        192.0.2.10\t0000100100000001aaaaaaaaaaaaaaa2ff
        192.0.2.20\t0000100000000001aaaaaaaaaaaaaaa1ff
        192.0.2.10\t0000100000000001aaaaaaaaaaaaaaa3ff
        192.0.2.10\t0000100100000002aaaaaaaaaaaaaaa1ff
        192.0.2.10\t0000100100000003aaaaaaaaaaaaaaa3ff
        """;

    assertThat(EspNumbers.parse(packets)).isEqualTo(new EspNumbers(6, 1, 2));
  }
}
