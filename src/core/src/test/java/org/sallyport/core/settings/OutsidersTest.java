package org.sallyport.core.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Transport;

class OutsidersTest {
  @Test
  void theLongestPrefixAndTheNamedDomainWin() {
    List<Route> routes =
        Settings.of(
                Map.of(
                    "routes",
                    "+44=sip:127.0.0.2, +4420 = sip:127.0.0.3:5080;transport=TCP, *=sip:127.0.0.4, Example.org=sip:127.0.0.5"))
            .get(SettingKeys.ROUTES);
    assertThat(Route.forNumber("44161", routes)).contains(routes.get(0));
    assertThat(Route.forNumber("44207", routes))
        .contains(
            new Route(
                "+4420", new InetSocketAddress(Addresses.parse("127.0.0.3"), 5080), Transport.TCP));
    assertThat(Route.forNumber("33", routes)).isEmpty();
    assertThat(Route.forDomain("example.org", routes)).contains(routes.get(3));
    assertThat(Route.forDomain("notexample.org", routes)).contains(routes.get(2));
  }

  @Test
  void ownNumbersArePrefixesWithOrWithoutThePlusSign() {
    assertThat(Settings.of(Map.of("own-numbers", "+1555, 4420")).get(SettingKeys.OWN_NUMBERS))
        .containsExactly("1555", "4420");
    assertThat(List.of("+", "+1555*", "+1555,"))
        .allSatisfy(
            bad ->
                assertThatThrownBy(() -> Settings.of(Map.of("own-numbers", bad)))
                    .hasMessageContaining("as in +1555"));
  }

  @Test
  void diameterNamesNeedAnExternalHss() {
    assertThat(List.of("diameter-host", "diameter-realm", "hss-realm"))
        .allSatisfy(
            name ->
                assertThatThrownBy(() -> Settings.of(Map.of(name, "a.test")))
                    .hasMessageContaining(name + " is for an external HSS"));
  }

  @Test
  void aServerIsKnownByItsNameOrItsAddress() {
    Settings settings =
        Settings.of(Map.of("application-servers", "smsc.test=127.0.0.2, 127.0.0.3"));
    assertThat(List.of("SMSC.test", "127.0.0.2", "127.0.0.3", "127.0.0.4", "other.test"))
        .extracting(host -> ApplicationServer.at(host, settings).map(Addresses::text).orElse(""))
        .containsExactly("127.0.0.2", "127.0.0.2", "127.0.0.3", "", "");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          127.0.0.1                |                                    | could register any user
          127.0.0.9                |                                    | could register any user
                                   | +1=sip:127.0.0.9                   | could register any user
          127.0.0.2                | +1=sip:127.0.0.2                   | an address of its own
          192.0.2.8                |                                    | cannot be reached
          127.0.0.2:5060           |                                    | without a port
          a=127.0.0.2, a=127.0.0.3 |                                    | two addresses
                                   | +1=sip:127.0.0.2, +1=sip:127.0.0.3 | two hops
                                   | 44=sip:127.0.0.2                   | +PREFIX
                                   | +44=sip:gateway.test               | IP address
                                   | ims.test=sip:127.0.0.2             | home domain
          """)
  void whatWouldBeTrustedTooFarOrIsUnclearIsRefused(
      @Nullable String servers, @Nullable String routes, String message) {
    Map<String, String> given =
        Map.of(
            "domain",
            "ims.test",
            "core-peers",
            "127.0.0.9",
            "application-servers",
            Objects.toString(servers, ""),
            "routes",
            Objects.toString(routes, ""));
    assertThatThrownBy(() -> Settings.of(given)).hasMessageContaining(message);
  }
}
