package org.sallyport.cli.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import picocli.CommandLine;

class ServerXmlTest {
  private static final String FIRST =
      """
      <server>
        <role name="Monitor"/>
        <subsystem xmlns="urn:wildfly:elytron:18.0"><providers/><sasl/></subsystem>
        <subsystem xmlns="urn:sallyport:1.0"/>
        <logger category="a"><level name="INFO"/></logger>
        <pool size="32" strict="true"><url>old</url></pool>
        <dropped/>
      </server>
      """;

  @TempDir Path data;
  private Path file;
  private ServerXml xml;

  @BeforeEach
  void runOnce() throws IOException {
    xml = new ServerXml(Files.createDirectories(DataDirectory.configuration(data)));
    file = xml.file();
    install(FIRST);
  }

  @Test
  void anUpgradeKeepsTheOperatorsChangesAndBringsItsOwn() throws IOException {
    String changed =
        FIRST
            .replace("\"Monitor\"/>", "\"Monitor\"><user name=\"ann\"/></role>")
            .replace("<sasl/>", "<sasl/><tls><key-store name=\"pcscf\"/></tls>")
            .replace("1.0\"/>", "1.0\" radius-secret=\"é&lt;&quot;\"/>")
            .replace("INFO", "DEBUG")
            .replace("32", "8");
    Files.writeString(file, changed);

    install(
        FIRST
            .replace("18.0", "19.0")
            .replace("<sasl/>", "<realms/><sasl/>")
            .replace("INFO", "WARN")
            .replace("size=\"32\" strict=\"true\"><url>old", "size=\"64\"><url>new")
            .replace("<dropped/>", ""));

    assertThat(Files.readString(file))
        .contains(
            "<user name=\"ann\"/>",
            "elytron:19.0\"><providers/><realms/><sasl/><tls><key-store name=\"pcscf\"/>",
            "<pool size=\"8\"><url>new</url>",
            "DEBUG")
        .doesNotContain("dropped", "WARN", "18.0");
    assertThat(xml.settings()).isEqualTo(Map.of("radius-secret", "é<\""));
    assertThat(file.resolveSibling("sallyport.xml.before"))
        .usingCharset(StandardCharsets.UTF_8)
        .hasContent(changed);
  }

  @Test
  void theChecksBeforeBootSeeWhatIsStoredUnlessItIsOverridden() throws IOException {
    Files.writeString(
        file, FIRST.replace("1.0\"/>", "1.0\" sip-port=\"5062\" mechanisms=\"giba\"/>"));
    install(FIRST);

    assertThatThrownBy(this::settings)
        .hasMessageContainingAll("needs the setting giba-networks", file.toString());
    assertThat(settings("--set=mechanisms=ipsec").get(SettingKeys.SIP_PORT)).isEqualTo(5062);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE"})
  void aByteOrderMarkAndCrlfDoNoHarm(String charset) throws IOException {
    Files.write(
        file,
        ("\ufeff" + FIRST.replace("1.0\"/>", "1.0\" release5=\"true\"/>").replace("\n", "\r\n"))
            .getBytes(charset));

    assertThat(xml.settings()).isEqualTo(Map.of("release5", "true"));
  }

  @Test
  void aBrokenFileIsNamedAndLeftAlone() throws IOException {
    Files.writeString(file, "<server>\n<subsystem radius-secret=\"a&hidden\"/>");

    assertThatThrownBy(() -> install(FIRST.replace("32", "64")))
        .hasMessageContainingAll(file.toString(), "line 2")
        .hasMessageNotContaining("hidden");
    assertThat(file).content().contains("a&hidden");
  }

  private Settings settings(String... options) {
    String[] all =
        Stream.concat(Stream.of("--data", data.toString()), Stream.of(options))
            .toArray(String[]::new);
    return CommandLine.populateCommand(new SettingsOptions(), all).settings();
  }

  private void install(String text) throws IOException {
    xml.update(Files.writeString(data.resolve("installed.xml"), text));
  }
}
