package org.sallyport.management.phones;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sallyport.core.settings.AccessMechanism;

class LivePhonesTest {
  private static final int COUNT = 300;
  private static final LivePhones PHONES = SyntheticPhones.of(COUNT);

  @Test
  void thePagesHoldEveryPhoneOnceAndInOrder() {
    List<String> seen = new ArrayList<>();
    for (int offset = 0; offset < COUNT + 70; offset += 70) {
      LivePhones.Page page = PHONES.page(offset, 70);
      assertThat(PHONES.page(phone -> true, offset, 70)).isEqualTo(page);
      assertThat(page.total()).isEqualTo(COUNT);
      page.phones().forEach(phone -> seen.add(phone.ueContext().impi().value()));
    }

    assertThat(seen).isEqualTo(IntStream.range(0, COUNT).mapToObj(SyntheticPhones::impi).toList());
    assertThat(PHONES.page(phone -> true, Integer.MAX_VALUE, 70).phones()).isEmpty();
    assertThat(PHONES.page(Integer.MAX_VALUE, 70).phones()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "001010000000042, 42",
    "001010000000040@IMS.mnc001, 40",
    "' +1 (555) 000-0123 ', 123",
    "10.0.1.42, 298",
    "2001:DB8:1:2b::1, 43"
  })
  void aPhoneIsFoundByEachOfItsNames(String search, int serial) {
    assertThat(PHONES.page(new PhoneSearch(search), 0, 10).phones())
        .extracting(phone -> phone.ueContext().impi().value())
        .containsExactly(SyntheticPhones.impi(serial));
  }

  @Test
  void everyMechanismIsCounted() {
    assertThat(PHONES.countByMechanism())
        .isEqualTo(
            Map.of(
                AccessMechanism.IPSEC, 270,
                AccessMechanism.GIBA, 30,
                AccessMechanism.TLS, 0,
                AccessMechanism.AKA_UNPROTECTED, 0));
  }
}
