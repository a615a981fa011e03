package org.sallyport.core.sms;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PduTest {
  private static final Instant NOW = Instant.parse("2030-01-07T09:00:00Z");

  @Property(seed = "23040")
  void anyTextComesThroughSubmitAndDeliver(
      @ForAll("texts") String text, @ForAll @IntRange(min = -48, max = 52) int zone)
      throws MalformedPduException {
    OffsetDateTime time = NOW.atOffset(ZoneOffset.ofTotalSeconds(zone * 900));
    StringBuilder whole = new StringBuilder();
    List<UserData> parts = UserData.split(text, 200);
    for (UserData part : parts) {
      SmsSubmit submit =
          new SmsSubmit(
              1, new SmsAddress("+1555001"), 0, true, Optional.of(Duration.ofDays(3)), part);
      RpMessage data = RpMessage.data(false, 2, new SmsAddress("12"), submit.encode());
      assertThat(RpMessage.parse(data.encode())).isEqualTo(data);
      assertThat(SmsSubmit.parse(data.tpdu(), NOW)).isEqualTo(submit);
      Downlink deliver =
          new Downlink.Deliver(SmsAddress.parse("Gate " + parts.size()), 0, false, time, part);
      assertThat(Downlink.parse(deliver.encode())).isEqualTo(deliver);
      assertThat(part.part().map(UserData.Part::total).orElse(1)).isEqualTo(parts.size());
      whole.append(part.text().orElseThrow());
    }
    assertThat(whole.toString()).isEqualTo(text);
  }

  @Provide
  Arbitrary<String> texts() {
    return Arbitraries.oneOf(
            Arbitraries.of("a", "@", " ", "€", "{", "Ä", "\r"), Arbitraries.of("a", "ж", "😀"))
        .list()
        .ofMaxSize(3)
        .flatMap(
            letters ->
                Arbitraries.integers().between(0, 170).map(String.join("", letters)::repeat));
  }

  /** TP-VP in each of its formats (TS 23.040 9.2.3.12). */
  @ParameterizedTest
  @CsvSource({
    "01, '',",
    "11, 00, PT5M",
    "11, a7, PT24H",
    "11, c5, PT840H",
    "19, 03107011000040, PT1H",
    "09, 02780000000000, PT2M",
    "09, 03100300000000, PT1H30M"
  })
  void theValidityIsRead(String first, String field, Duration validity)
      throws MalformedPduException {
    Pdu tpdu = new Pdu(HexFormat.of().parseHex(first + "000181f10000" + field + "00"));

    assertThat(SmsSubmit.parse(tpdu, NOW).validity()).isEqualTo(Optional.ofNullable(validity));
  }
}
