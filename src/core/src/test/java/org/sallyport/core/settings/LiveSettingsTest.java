package org.sallyport.core.settings;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.Properties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LiveSettingsTest {
  private final LiveSettings live = new LiveSettings(Settings.of(Map.of()));

  @Test
  void policyChangesAndTheRestWaits() {
    assertThat(live.follow(Settings.of(Map.of("release5", "true", "domain", "example.org"))))
        .containsExactly(SettingKeys.RELEASE5);

    assertThat(live.current().get(SettingKeys.RELEASE5)).isTrue();
    assertThat(live.current().get(SettingKeys.DOMAIN)).isEqualTo(SettingKeys.DOMAIN.defaultText());
    assertThat(live.awaitingReload()).containsExactly(SettingKeys.DOMAIN);

    live.follow(Settings.of(Map.of()));
    assertThat(live.awaitingReload()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      ipsec                 | ipsec,aka-unprotected | true
      ipsec,aka-unprotected | ipsec                 | true
      ipsec                 | ipsec,tls             | false
      ipsec,tls             | ipsec                 | false
      ipsec,tls             | tls                   | false
      """)
  void mechanismsChangeAtOnceOnlyIfNoPortMustOpenOrClose(String from, String to, boolean atOnce) {
    LiveSettings running = new LiveSettings(Settings.of(Map.of("mechanisms", from)));

    running.follow(Settings.of(Map.of("mechanisms", to)));

    assertThat(running.current().text(SettingKeys.MECHANISMS)).isEqualTo(atOnce ? to : from);
  }

  @Test
  void aChangeThatRestsOnAWaitingOneWaitsAndHoldsUpNoOther() {
    live.follow(
        Settings.of(
            Map.of(
                "core-address",
                "192.0.2.1",
                "e-cscf",
                "sip:192.0.2.7",
                "min-expires",
                "700000",
                "max-expires",
                "800000")));

    assertThat(live.awaitingReload()).containsExactly(SettingKeys.E_CSCF, SettingKeys.CORE_ADDRESS);
  }

  @Test
  void aPropertyOverridesWhatIsStored() {
    Properties properties = new Properties();
    properties.setProperty("sallyport.sa-grace", "5");

    Settings settings = Settings.from(Map.of("sa-grace", "9", "release5", "true"), properties);

    assertThat(settings.get(SettingKeys.SA_GRACE)).hasSeconds(5);
    assertThat(settings.get(SettingKeys.RELEASE5)).isTrue();
  }
}
