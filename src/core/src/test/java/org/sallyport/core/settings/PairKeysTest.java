package org.sallyport.core.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.InetAddress;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sallyport.core.net.Addresses;

class PairKeysTest {
  private static final Map<String, String> NODE =
      Map.of(
          "listen", "198.51.100.1",
          "core-address", "192.0.2.1",
          "cluster", "192.0.2.1,192.0.2.2,192.0.2.3",
          "pairs", "192.0.2.10 = 192.0.2.1 + 192.0.2.2",
          "database", "jdbc:postgresql://192.0.2.9/core?user=core");

  @Test
  void aMemberSpeaksFromThePairsAddressAndAnotherNodeTrustsIt() {
    InetAddress shared = Addresses.parse("192.0.2.10");
    Settings other = with("core-address", "192.0.2.3");

    assertThat(Settings.of(NODE).sharedAddresses())
        .containsExactly(Addresses.parse("198.51.100.1"), shared);
    assertThat(Settings.of(NODE).pcscfName()).isEqualTo("192.0.2.10");
    assertThat(other.pcscfName()).isEqualTo("192.0.2.3");
    assertThat(other.sharedAddresses()).isEmpty();
    assertThat(other.isCorePeer(shared)).isTrue();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "pairs|192.0.2.1+192.0.2.2|ADDRESS=NODE+NODE",
        "pairs|192.0.2.10=192.0.2.1|ADDRESS=NODE+NODE",
        "pairs|192.0.2.10=192.0.2.1+192.0.2.1|two nodes",
        "pairs|192.0.2.10=192.0.2.1+192.0.2.7|cluster lacks",
        "pairs|192.0.2.3=192.0.2.1+192.0.2.2|a free one",
        "pairs|2001:db8::1=192.0.2.1+192.0.2.2|a free one",
        "pairs|192.0.2.10=192.0.2.1+192.0.2.2,192.0.2.11=192.0.2.2+192.0.2.3|in two pairs",
        "cluster|''|cluster lacks",
        "roles|scscf,hss|needs the role pcscf",
        "listen|192.0.2.1|share their listen addresses",
        "listen|127.0.0.1|share their listen addresses",
        "mechanisms|ipsec,tls|the same certificate"
      })
  void whatCannotWorkIsNamed(String name, String value, String message) {
    assertThatThrownBy(() -> with(name, value)).hasMessageContaining(message);
  }

  private static Settings with(String name, String value) {
    Map<String, String> given = new HashMap<>(NODE);
    given.put(name, value);
    return Settings.of(given);
  }
}
