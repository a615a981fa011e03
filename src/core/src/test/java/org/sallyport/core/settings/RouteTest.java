package org.sallyport.core.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.sallyport.core.net.Destination;

class RouteTest {
  @Property(seed = "3263", tries = 5000)
  void anEntryIsReadOrRefusedWithAdvice(@ForAll("entries") String entry) {
    Route route;
    try {
      route = Route.parse(entry);
    } catch (IllegalArgumentException refused) {
      assertThat(refused).isExactlyInstanceOf(IllegalArgumentException.class);
      assertThat(refused.getMessage()).isNotBlank();
      return;
    }
    assertThat(Destination.parse(route.hop().toString())).isEqualTo(route.hop());
  }

  @Provide
  Arbitrary<String> entries() {
    Arbitrary<String> hosts =
        Arbitraries.of(
            "a.test", "192.0.2.1", "[2001:db8::1]", "[:]", "1.2", "999.1.1.1", "", "A_b");
    Arbitrary<List<String>> rest =
        Arbitraries.of(
                ":5060",
                ":0",
                ":99999",
                ";transport=tls",
                ";transport=",
                ";credentials=a",
                ";rewrite=+:00",
                ";rewrite=:",
                ";callers=+1:+2",
                ";callers=:",
                ";probe=5",
                ";probe=99999999999",
                ";",
                "=",
                " ")
            .list()
            .ofMaxSize(3);
    return hosts.flatMap(host -> rest.map(parts -> "+1=sip:" + host + String.join("", parts)));
  }

  @Test
  void theHopsAreBounded() {
    assertThat(Settings.of(Map.of("routes", hops(256))).get(SettingKeys.ROUTES)).hasSize(256);
    assertThatThrownBy(() -> Settings.of(Map.of("routes", hops(257)))).hasMessageContaining("256");
  }

  private static String hops(int count) {
    return IntStream.range(0, count)
        .mapToObj(i -> "+1=sip:hop" + i + ".test")
        .collect(Collectors.joining(","));
  }
}
