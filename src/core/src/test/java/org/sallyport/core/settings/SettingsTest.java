package org.sallyport.core.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sallyport.core.net.Addresses;

class SettingsTest {
  private static final String SECRET = "gänse blümchen";

  @ParameterizedTest
  @CsvSource({
    "mechanisms=giba, needs the setting giba-networks",
    "radius-clients=10.0.0.1, needs radius-secret",
    "radius-clients=10.0.0.1 radius-secret=x hss=aaa://hss.test, an outside one",
    "radius-clients=10.0.0.1 radius-secret=x radius-port=5060, port 5060",
    "mechanisms=tls tls-port=6100, port 6100",
    "hss=hss.test:3868, aaa://HOST:PORT",
    "roles=pcscf, needs the role icscf",
    "roles=scscf, needs the role hss",
    "roles=hss hss=aaa://hss.test, names only the built-in HSS",
    "cluster=192.0.2.1, lacks this node's core-address",
    "cluster=127.0.0.1, share one PostgreSQL database",
    "hss=aaas://hss.test, plain TCP",
    "hss=aaa://hss.test;transport=sctp, plain TCP",
    "hss=aaa://hss.test:70000, 1 to 65535",
    "hss=aaa://10.0.0.256, not an IP address"
  })
  void whatCannotWorkIsNamed(String given, String message) {
    assertThatThrownBy(() -> settings(given)).hasMessageContaining(message);
  }

  @Test
  void aPortThatIsNotOpenedClashesWithNone() {
    assertThat(
            settings("sip-port=5061 icscf-port=1813 scscf-port=3868 hss=aaa://h").takesAccounting())
        .isFalse();
  }

  @Test
  void theNameOfAnOutsideHssIsNotResolved() {
    assertThat(settings("hss=aaa://hss.test").get(SettingKeys.HSS))
        .contains(InetSocketAddress.createUnresolved("hss.test", 3868));
    assertThat(settings("hss=aaa://[::1]:3870;transport=tcp").get(SettingKeys.HSS))
        .contains(new InetSocketAddress(Addresses.parse("::1"), 3870));
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void aSecretIsReadFromAFileAsEditorsSaveIt(String charset, @TempDir Path directory)
      throws IOException {
    Path file = directory.resolve("secret");
    Files.writeString(file, "\ufeff" + SECRET + "\r\n", Charset.forName(charset));
    assertThat(secret("@" + file)).isEqualTo(secret(SECRET)).asString().doesNotContain("gänse");
  }

  @Test
  void noErrorRepeatsTheSecret(@TempDir Path directory) throws IOException {
    assertThat(secret("@@hunter2").bytes()).asString(StandardCharsets.UTF_8).isEqualTo("@hunter2");
    Path twoLines = Files.writeString(directory.resolve("two"), "hunter2\nmore\n");
    for (String bad : List.of("@hunter2", "hunter2".repeat(40), "@" + twoLines)) {
      assertThatThrownBy(() -> secret(bad))
          .hasMessageContaining("radius-secret")
          .hasMessageNotContaining("hunter2")
          .rootCause()
          .hasMessageNotContaining("hunter2");
    }
  }

  private static SharedSecret secret(String text) {
    return Settings.of(Map.of("radius-secret", text)).get(SettingKeys.RADIUS_SECRET).orElseThrow();
  }

  private static Settings settings(String assignments) {
    return Settings.of(
        Stream.of(assignments.split(" "))
            .map(assignment -> assignment.split("=", 2))
            .collect(Collectors.toMap(parts -> parts[0], parts -> parts[1])));
  }
}
