package org.sallyport.core.identity;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DialPlanTest {
  @ParameterizedTest
  @CsvSource(
      textBlock =
          """
          # country, national, international, dialled, context, tried among ours, sent to a route
          49, 0,  00,  01557000002,     ,     491557000002,            491557000002
          49, 0,  00,  00331234567,     ,     331234567,               331234567
          49, 0,  00,  1557000002,      ,     1557000002 491557000002, 491557000002
          49, 0,  00,  4412,            ,     4412 494412,
          49, 0,  00,  0012,            ,     0012 12,
          49, 0,  00,  4412,            1555, 15554412,                15554412
          49, 0,  00,  4412,            4930, 4412 49304412,           49304412
          49, 0,  00,  02071234567,     44,   442071234567,            442071234567
          1,  1,  011, 12125550100,     ,     12125550100,             12125550100
          1,  1,  011, 011331234567,    ,     331234567,               331234567
          39, '', 00,  0612345678,      ,     0612345678 390612345678, 390612345678
          ,   0,  00,  01557000002,     ,     01557000002,
          ,   0,  00,  5550002,         1,    5550002 15550002,        15550002
          ,   0,  00,  15550002,        1,    15550002,
          """)
  void aLocalNumberIsReadByThePlan(
      @Nullable String country,
      String national,
      String international,
      String dialled,
      @Nullable String context,
      String ours,
      @Nullable String outside) {
    DialPlan.Reading reading =
        new DialPlan(Optional.ofNullable(country), national, international)
            .read(dialled, Optional.ofNullable(context));

    assertThat(reading.subscribers()).containsExactly(ours.split(" "));
    assertThat(reading.global()).isEqualTo(Optional.ofNullable(outside));
  }
}
