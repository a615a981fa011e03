package org.sallyport.management.access;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RequestOriginTest {
  @ParameterizedTest
  @CsvSource({
    "127.0.0.1:8080, true",
    "[::1]:8080, true",
    "[::1], true",
    "LocalHost, true",
    "IMS.example.test:443, true",
    "a.ims.example.test, false",
    "example.test:8080, false",
    "127.0.0.1.example.test, false",
    "localhost.example.test:8080, false",
    ", false"
  })
  void onlyAnAddressLocalhostOrAChosenNameNamesUs(String host, boolean own) {
    assertThat(RequestOrigin.isOwnHost(host, List.of("ims.example.test"))).isEqualTo(own);
  }

  @ParameterizedTest
  @CsvSource({
    ", , false",
    ", http://127.0.0.1:8080, false",
    ", http://127.0.0.1:8081, true",
    ", null, true",
    ", https://127.0.0.1:8080, false",
    "same-origin, https://proxy.example.test, false",
    "none, , false",
    "same-site, , true",
    "cross-site, http://127.0.0.1:8080, true"
  })
  void anotherPortIsAnotherSite(String fetchSite, String origin, boolean crossSite) {
    assertThat(RequestOrigin.isCrossSite(fetchSite, origin, "127.0.0.1:8080")).isEqualTo(crossSite);
  }
}
