package org.sallyport.core.identity;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TypedNumberTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "+49 171 1234567",
        " +49-171-123 45 67 ",
        "+49 (171) 123\u20134567",
        "(+49) 171/1234567",
        "+49 (0)171 1234567",
        "+49.171.1234567",
        "tel:+49-171-1234567",
        "\u202a+49\u00a0171\u202f1234567\u202c"
      })
  void punctuationGoes(String typed) {
    assertThat(TypedNumber.plain(typed)).isEqualTo("+491711234567");
  }

  @Test
  void anImsiLosesItsSpacesAndPrefix() {
    assertThat(TypedNumber.plain("imsi-001 01 0000000001")).isEqualTo("001010000000001");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "10.46.0.1",
        "10.46.",
        ".0.1",
        "2001:db8::1",
        "ann-1@ims.test",
        "sip:+1-2@ims.test",
        "-",
        ""
      })
  void otherNamesStay(String typed) {
    assertThat(TypedNumber.plain(typed)).isEqualTo(typed);
  }
}
