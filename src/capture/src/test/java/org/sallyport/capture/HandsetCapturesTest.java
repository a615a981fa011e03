package org.sallyport.capture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Samsung handsets at Kamailio, from {@code docs/assets/pcapng} of Open5GS, which we do not ship.
 */
class HandsetCapturesTest {
  private static final String VARIABLE = "OPEN5GS_CAPTURES";

  @ParameterizedTest
  @CsvSource({"ipsec_reg,ipsec with hmac-md5-96/null", "nonipsec_reg,aka-unprotected"})
  void registrations(String name, String mechanism) throws IOException {
    PhoneReport phone = Reports.only(read(name));

    Reports.assertVerdict(phone.verdict(), "registered", mechanism);
    assertThat(Reports.findings(phone)).containsExactly("keys-reached-phone");
    assertThat(Reports.lines(phone)).filteredOn("REGISTER"::equals).hasSize(2);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "ipsec_to_ipsec_call",
        "ipsec_to_nonipsec_call",
        "nonipsec_to_ipsec_call",
        "volte"
      })
  void calls(String name) throws IOException {
    assertThat(read(name).phones())
        .extracting(phone -> phone.lastCall().verdict().code())
        .containsExactly("call-in-progress", "call-in-progress");
  }

  private static CaptureReport read(String name) throws IOException {
    String directory = System.getenv(VARIABLE);
    assumeTrue(directory != null, VARIABLE + " does not name the directory of these captures");
    return Reports.of(Files.readAllBytes(Path.of(directory, name + ".pcapng")));
  }
}
