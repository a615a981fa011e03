package org.sallyport.hss;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sallyport.hss.HssFixture.DOMAIN;
import static org.sallyport.hss.HssFixture.KEYS;
import static org.sallyport.hss.HssFixture.KI;
import static org.sallyport.hss.HssFixture.OPC;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.sallyport.core.aka.Sqn;
import org.sallyport.core.digest.DigestHash;
import org.sallyport.core.identity.Imsi;
import org.sallyport.hss.file.SubscriberFile;
import org.sallyport.hss.subscriber.Batch;
import org.sallyport.hss.subscriber.ImportReport;
import org.sallyport.hss.subscriber.ImportStatus;
import org.sallyport.hss.subscriber.RowError;
import org.sallyport.hss.subscriber.SubscriberPage;
import org.sallyport.hss.subscriber.SubscriberSummary;
import org.sallyport.state.testing.Engine;
import org.sallyport.state.testing.OnBothDatabases;

@OnBothDatabases
class ProvisioningTest {
  private static final String HEADER = "imsi,ki,opc,msisdn,sqn,password";
  private static final Imsi ONE = new Imsi("001010000000001");
  private static final Imsi TWO = new Imsi("001010000000002");
  private static final Imsi THREE = new Imsi("001010000000003");

  @Parameter Engine engine;
  @TempDir private Path data;
  private HssFixture fixture;

  private static String row(Imsi imsi, String rest) {
    return imsi + "," + KEYS + "," + rest;
  }

  @BeforeEach
  void provision() {
    fixture = new HssFixture(engine, data);
    assertThat(fixture.load(HEADER, row(ONE, "1551,640"), row(TWO, "1552,,opensesame")).added())
        .isEqualTo(2);
  }

  @AfterEach
  void close() {
    fixture.close();
  }

  @Test
  void neitherImportingNorRemovingLowersAnSqn() {
    assertThat(fixture.load(HEADER, row(ONE, "1551,32")).unchanged()).isEqualTo(1);
    assertThat(fixture.load(HEADER, row(ONE, "1559,32")).updated()).isEqualTo(1);
    assertThat(fixture.provisioning.remove(ONE.digits())).isPresent();
    assertThat(fixture.load(HEADER, row(ONE, "1551,32")).added()).isEqualTo(1);
    assertThat(fixture.sqn(ONE)).isEqualTo(new Sqn(640));
    fixture.load(HEADER, row(ONE, "1551,960"));
    assertThat(fixture.sqn(ONE)).isEqualTo(new Sqn(960));
  }

  @Test
  void aBadRowOrADryRunStoresNothing() {
    Imsi four = new Imsi("001010000000004");
    assertThat(fixture.load(HEADER, row(THREE, "1553"), row(four, "x")).accepted()).isFalse();
    assertThat(
            fixture
                .load(HEADER + ",impu", row(THREE, "1553"), row(four, "1554,,,tel:+1551"))
                .errors())
        .extracting(RowError::sentence)
        .singleElement()
        .asString()
        .startsWith("Line 3, column impu: it belongs to the subscriber " + ONE);
    assertThat(
            fixture
                .provisioning
                .apply(HssFixture.file(HEADER, row(THREE, "3")), true, unused -> {})
                .added())
        .isEqualTo(1);
    assertThat(fixture.store.count()).isEqualTo(2);
  }

  @Test
  void aLongFileMeetsTheSameRules() {
    StringBuilder file = new StringBuilder(HEADER + ",impu");
    for (int i = 1000; i < 2200; i++) {
      file.append('\n').append(row(new Imsi("00101000000" + i), "49" + i));
    }
    assertThat(fixture.load(file.toString(), row(THREE, "1553,,,tel:+1551")).errors())
        .extracting(RowError::line)
        .containsExactly(1202);
    assertThat(fixture.load(file.toString(), row(ONE, "1551")))
        .extracting(ImportReport::added, ImportReport::updated, ImportReport::unchanged)
        .containsExactly(1200, 0, 1);
    assertThat(fixture.progress)
        .filteredOn(step -> step.total() == 1200)
        .extracting(ImportStatus::done)
        .containsExactly(0, 500, 1000, 1200);
    assertThat(fixture.store.count()).isEqualTo(1202);
  }

  @Test
  void aDryRunSaysWhoseSecretsItWouldReplace() {
    String file =
        String.join(
            "\n",
            HEADER,
            ONE + "," + "1f".repeat(16) + "," + "2e".repeat(16) + ",15550001",
            row(TWO, "15550002,,other"),
            row(THREE, "15550003"));
    Batch batch =
        SubscriberFile.read(file.getBytes(StandardCharsets.UTF_8), fixture.store.domain());

    assertThat(fixture.provisioning.apply(batch, true, progress -> {}).notes())
        .contains(
            "The import would replace the SIM keys of 1 of the subscribers: " + ONE + ".",
            "The import would replace the password of 1 of the subscribers: " + TWO + ".");
    assertThat(fixture.provisioning.apply(batch, false, progress -> {}).notes())
        .anyMatch(note -> note.contains("replaced the SIM keys"));
    assertThat(fixture.provisioning.apply(batch, true, progress -> {}).notes())
        .noneMatch(note -> note.contains("replace"));
  }

  @Test
  void aNameIsFoundTakenBeyondTheFirstPageOfStoredRows() {
    IntFunction<String> numbered = i -> row(new Imsi("00101%010d".formatted(1000 + i)), "4917" + i);
    fixture.load(
        HEADER, IntStream.range(0, 2100).mapToObj(numbered).collect(Collectors.joining("\n")));
    String known = IntStream.range(0, 60).mapToObj(numbered).collect(Collectors.joining("\n"));

    assertThat(fixture.load(HEADER + ",impu", known, row(THREE, "1553,,,tel:+49172099")).refusal())
        .contains("belongs to the subscriber 001010000003099");
  }

  @Test
  void sixteenSimsMayShareANumberAndTheReportSaysSo() {
    IntFunction<String> sharing = i -> row(new Imsi("00101%010d".formatted(1000 + i)), "1551");

    ImportReport report =
        fixture.load(
            HEADER, IntStream.range(0, 15).mapToObj(sharing).collect(Collectors.joining("\n")));

    assertThat(report.added()).isEqualTo(15);
    assertThat(report.notes())
        .anyMatch(note -> note.contains("share a number") && note.contains(ONE.digits()));
    assertThat(fixture.load(HEADER, sharing.apply(15)).refusal()).contains("more than 16 SIMs");
  }

  @Test
  void twoSubscribersMaySwapNumbers() {
    assertThat(fixture.load(HEADER, row(ONE, "1552"), row(TWO, "1551")).updated()).isEqualTo(2);
    assertThat(fixture.store.find("1552")).map(SubscriberSummary::imsi).containsExactly(ONE);
  }

  @Test
  void aListWithoutNumbersGetsStandInsUntilAnotherFileGivesThem() {
    ImportReport report = fixture.load("imsi,ki,opc", ONE + "," + KEYS, THREE + "," + KEYS);
    assertThat(report.unchanged()).isEqualTo(1);
    assertThat(report.notes())
        .singleElement()
        .asString()
        .contains("for 1 of", THREE + " at tel:+999010000000003");
    assertThat(fixture.store.find("+999010000000003"))
        .map(SubscriberSummary::imsi)
        .containsExactly(THREE);
    assertThat(fixture.load("imsi,ki,opc", "999010000000003," + KEYS).errors())
        .map(RowError::cure)
        .containsExactly("Give this one an msisdn");

    assertThat(fixture.load("imsi,msisdn", THREE + ",1553").updated()).isEqualTo(1);
    assertThat(fixture.load(HEADER, row(THREE, "1553")).unchanged()).isEqualTo(1);
    assertThat(fixture.load("imsi,msisdn", "001010000000004,1554").errors())
        .map(RowError::column)
        .containsExactly("ki");
  }

  @Test
  void aNumberThatARowKeepsIsNotFreeForAnother() {
    assertThat(
            fixture.load(HEADER + ",impu", row(THREE, "1553,,,tel:+1551"), row(ONE, "")).errors())
        .map(RowError::cause)
        .singleElement()
        .asString()
        .contains("belongs to the subscriber");
  }

  @Test
  void anAbsentColumnKeepsWhatIsStoredAndAnEmptyCellClearsIt() {
    assertThat(fixture.load("imsi,giba,amf", TWO + ",no,9001").updated()).isEqualTo(1);
    assertThat(fixture.load("imsi,ki,opc", TWO + "," + KEYS).unchanged()).isEqualTo(1);
    assertThat(fixture.load("imsi,impi", TWO + ",two@ims.test").errors())
        .map(RowError::cause)
        .containsExactly("the stored password was hashed with another IMPI");
    assertThat(fixture.load("imsi,password", TWO + ",").updated()).isEqualTo(1);
    assertThat(fixture.store.find("1552").get(0))
        .extracting(SubscriberSummary::hasPassword, SubscriberSummary::earlyIms)
        .containsExactly(false, false);
  }

  @Test
  void findsByAnyNameAndPages() {
    for (String who :
        List.of(ONE.digits(), "+1551", "1551", "tel:+1551", "+1551@ims.test", ONE + "@IMS.test")) {
      assertThat(fixture.store.find(who)).as(who).map(SubscriberSummary::imsi).containsExactly(ONE);
    }
    assertThat(fixture.store.find("no such one")).isEmpty();
    SubscriberPage second = fixture.store.list("+155", 1, 1);
    assertThat(second.total()).isEqualTo(2);
    assertThat(second.subscribers()).extracting(SubscriberSummary::imsi).containsExactly(TWO);
    assertThat(fixture.store.list("%", 0, 10).total()).isZero();
    assertThat(fixture.store.list("1\0", 0, 10).total()).isZero();
    assertThat(fixture.store.find("1551\0@ims.test")).isEmpty();
  }

  @Test
  void theDatabaseFileHoldsNoSecretInClear() throws IOException {
    byte[] password = "opensesame".getBytes(StandardCharsets.UTF_8);
    String ha1 = DigestHash.MD5.ha1(TWO.impi(DOMAIN).value(), DOMAIN, password).hex();
    HexFormat hex = HexFormat.of();
    String stored =
        engine == Engine.H2
            ? hex.formatHex(Files.readAllBytes(fixture.database.access().h2File()))
            : String.join(
                "", fixture.database.sql("SELECT encode(record_send(s), 'hex') FROM subscriber s"));
    assertThat(stored)
        .contains(hex.formatHex(TWO.digits().getBytes(StandardCharsets.UTF_8)))
        .doesNotContain(KI, OPC, ha1, hex.formatHex(password));
  }
}
