package org.sallyport.core.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sallyport.core.net.Addresses;

class OutsidersTest {
  @Test
  void theLongestPrefixAndTheNamedDomainWin() {
    List<Route> routes =
        Settings.of(
                Map.of(
                    "routes",
                    "+44=sip:127.0.0.2, +4420 = sip:127.0.0.3:5080;transport=TCP, *=sip:127.0.0.4, Example.org=sip:127.0.0.5, +44=sip:gateway.test"))
            .get(SettingKeys.ROUTES);
    assertThat(Route.forNumber("44161", routes)).containsExactly(routes.get(0), routes.get(4));
    assertThat(Route.forNumber("44207", routes))
        .extracting(route -> route.hop().toString())
        .containsExactly("sip:127.0.0.3:5080;transport=tcp");
    assertThat(Route.forNumber("33", routes)).isEmpty();
    assertThat(Route.forDomain("example.org", routes)).contains(routes.get(3));
    assertThat(Route.forDomain("notexample.org", routes)).contains(routes.get(2));
  }

  @Test
  void aPcscfStandsAloneOnlyBeforeAHomeNetwork() {
    assertThat(
            Settings.of(Map.of("roles", "pcscf", "home-network", "sip:IMS.test")).usesBuiltInHss())
        .isFalse();
    assertThatThrownBy(() -> Settings.of(Map.of("roles", "pcscf")))
        .hasMessageContaining("home-network");
    assertThatThrownBy(() -> Settings.of(Map.of("home-network", "sip:ims.test")))
        .hasMessageContaining("roles=pcscf");
    assertThatThrownBy(() -> Settings.of(Map.of("roles", "pcscf", "home-network", "sip:192.0.2.1")))
        .hasMessageContaining("cannot be reached from core-address");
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
        Settings.of(Map.of("application-servers", "smsc.test=127.0.0.2, 127.0.0.3, vm.test"));
    assertThat(List.of("SMSC.test", "127.0.0.2", "127.0.0.3", "127.0.0.4", "other.test", "vm.test"))
        .extracting(
            host ->
                ApplicationServer.at(host, settings)
                    .map(server -> server.address().map(Addresses::text).orElse("by DNS"))
                    .orElse(""))
        .containsExactly("127.0.0.2", "127.0.0.2", "127.0.0.3", "", "", "by DNS");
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
                                   | +1=sip:a, +2=sip:a;transport=tls   | with and without
                                   | 44=sip:127.0.0.2                   | +PREFIX
                                   | +44=sip:user@gateway.test          | without a user
          a.test                   | +1=sip:a.test                      | an address of its own
                                   | +1=sip:a.test;password=x           | at most once
                                   | +1=sip:a.test;rewrite=0            | OLD:NEW
                                   | +1=sip:a.test;callers=             | as in +1555
                                   | +1=sip:a.test;transport=sctp       | one of udp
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
