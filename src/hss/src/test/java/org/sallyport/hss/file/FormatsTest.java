package org.sallyport.hss.file;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sallyport.core.identity.Impu;
import org.sallyport.hss.subscriber.Batch;
import org.sallyport.hss.subscriber.RowError;
import org.sallyport.hss.subscriber.SimKind;
import org.sallyport.hss.subscriber.Subscription;

/** Each sample holds the same two SIMs, whose keys are those of TS 35.207's test sets 1 and 2. */
class FormatsTest {
  private static final String KI = "465b5ce8b199b49faa5f0a2ee238a6bc";
  private static final String OPC = "cd63cb71954a9f4e48a5994e37a02baf";
  private static final List<String> SIMS =
      List.of(
          "001010000000001 " + KI + " " + OPC,
          "001010000000002 0396eb317b6d1c36f19c1c84cd6ffd16 53c15671c60a4b731c55b4a441c0bde2");

  static byte[] sampleBytes(String name) throws IOException {
    try (InputStream in = Objects.requireNonNull(FormatsTest.class.getResourceAsStream(name))) {
      return in.readAllBytes();
    }
  }

  private static String sample(String name) throws IOException {
    return new String(sampleBytes(name), UTF_8);
  }

  private static Batch read(String text) {
    return SubscriberFile.read(text.getBytes(UTF_8), "ims.test");
  }

  private static void assertHoldsTheSims(Batch batch) {
    assertThat(batch.errors()).isEmpty();
    assertThat(batch.subscriptions())
        .map(
            s ->
                s.identities().imsi()
                    + " "
                    + s.k().orElseThrow().hex()
                    + " "
                    + s.opc().orElseThrow().hex())
        .isEqualTo(SIMS);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          vendor.csv         | header  | +999010000000001 8000 0 | +999010000000002 8000 0
          pysim-input.csv    | header  | +15550001 8000 0        | +15550002 8000 0
          pysim-output.csv   | pySim   | +999010000000001 8000 0 | +999010000000002 8000 0
          srsran.csv         | srsRAN  | +999010000000001 8000 4660 | +999010000000002 9001 17592186044448
          open5gs-lines.json | Open5GS | +15550001 8000 4660     | +999010000000002 9001 0
          open5gs-array.json | Open5GS | +15550001 8000 4660     | +999010000000002 9001 97
          open5gs-shell.txt  | Open5GS | +15550001 8000 4660     | +999010000000002 8000 97
          pyhss.json         | PyHSS   | +15550001 8000 4660     | +15550002 9001 97
          pyhss.csv          | header  | +15550001 8000 4660     | +15550002 9001 97
          """)
  void recognisesEachFormat(String name, String format, String first, String second)
      throws IOException {
    String text = sample(name);
    String titled = "Our SIMs, batch 7\r\n\r\n" + text.replace("\n", "\r\n\r\n");
    for (Batch batch :
        List.of(read(text), SubscriberFile.read(titled.getBytes(UTF_16), "ims.test"))) {
      assertHoldsTheSims(batch);
      assertThat(batch.format()).contains(format);
      assertThat(batch.subscriptions())
          .map(s -> s.identities().msisdn().orElseThrow() + " " + s.amf() + " " + s.sqn())
          .containsExactly(first, second);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"vendor.csv", "pysim-output.csv", "srsran.csv", "pyhss.csv"})
  void separatorAndCaseMakeNoDifference(String name) throws IOException {
    for (String separator : List.of(";", "\t", " | ")) {
      assertHoldsTheSims(read(sample(name).replace(",", separator).toUpperCase(Locale.ROOT)));
    }
    assertHoldsTheSims(
        read("sep=;\n" + sample(name).replace(",", ";").replace("\n", ";;\n;;;;\n")));
  }

  @Test
  void columnsMayStandBetweenSpacesIfNoneIsEmpty() throws IOException {
    String spaced = sample("vendor.csv").replace(",", "   ");
    assertHoldsTheSims(read(spaced));
    assertThat(read(spaced.replace("4712", "")).errors()).map(RowError::line).containsExactly(3);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          vendor.csv         | 001010000000002 | 1,01E+12        | Line 3: it has 13 cells
          vendor.csv         | 001010000000002 | #REF!           | Line 3, column imsi: it is not all digits
          vendor.csv         | OPC             | OP/OPc          | Line 1, column op/opc: it does not say whether
          vendor.csv         | Ki              | EKI             | Line 1, column ki: the header lacks it
          pysim-output.csv   | 001010000000002 | 1.01E+12        | Line 3, column imsi: it is in scientific notation
          srsran.csv         | 001010000000002 | 1010000000002   | Line 7, column imsi: it has 13 digits, not 15, and may have lost
          srsran.csv         | ue1,mil         | ue1,tuak        | Line 5, column auth
          srsran.csv         | ,op,            | ,,              | Line 7, column op_type: nothing says whether
          open5gs-lines.json | "001010000000002" | 1010000000002 | Line 2, record 2, column imsi: it has 13 digits
          open5gs-lines.json | 001010000000002 | 001010000000001 | Line 2, record 2, column imsi: it is a duplicate of line 1, record 1
          open5gs-lines.json | "9001"}}        | "9001" 4711     | Line 2: the JSON is broken
          open5gs-array.json | 4660            | [4660]          | Line 2, record 1, column sqn
          pyhss.json         | "15550002"      | "none"          | Line 7, record 3, column msisdn
          """)
  void whatIsAmbiguousOrDamagedIsNamed(String name, String good, String bad, String sentence)
      throws IOException {
    assertThat(read(sample(name).replace(good, bad)).errors())
        .map(RowError::sentence)
        .singleElement()
        .asString()
        .startsWith(sentence)
        .doesNotContainIgnoringCase(KI, OPC, "4711");
  }

  @Test
  void aCardsOtherSecretsAreNamedButNotKept() throws IOException {
    Batch batch = read(sample("vendor.csv"));
    assertThat(batch.ignoredColumns()).contains("PIN1", "PUK2", "ADM1", "KIC1");
    assertThat(batch.toString()).doesNotContainIgnoringCase("4711", "60221408", "29979245", "a1a1");
  }

  @Test
  void aReprogrammedCardIsReported() throws IOException {
    String list = sample("pysim-output.csv");
    assertThat(read(list).notes()).singleElement().asString().contains("line 1", "again on line 2");
    Batch newImsi = read(list.replaceFirst("001010000000001", "001010000000003"));
    assertThat(newImsi.subscriptions()).hasSize(3);
    assertThat(newImsi.notes()).singleElement().asString().contains("line 2 with another IMSI");
  }

  @Test
  void srsransXorAndASqnWithoutItsZeros() {
    Subscription ue =
        read("ue,xor,001010000000001," + KI + ",opc," + OPC + ",9001,1234,7,dynamic")
            .subscriptions()
            .get(0);
    assertThat(ue.sim()).isEqualTo(SimKind.XOR);
    assertThat(ue.sqn().value()).isEqualTo(0x1234);
  }

  @Test
  void aSecondNumberJoinsTheImplicitSet() throws IOException {
    assertThat(read(sample("open5gs-array.json")).subscriptions().get(0).identities().extraImpu())
        .contains(new Impu("tel:+15550011"));
  }

  @Test
  void warnsOfWhatWouldKeepPhonesFromRegistering() throws IOException {
    String list = sample("vendor.csv");
    String home = "ims.mnc001.mcc001.3gppnetwork.org";
    assertThat(SubscriberFile.read(list.getBytes(UTF_8), home).notes()).isEmpty();
    assertThat(
            SubscriberFile.read(list.replace("\n00101", "\n99970").getBytes(UTF_8), home).notes())
        .singleElement()
        .asString()
        .contains("--set domain=ims.mnc070.mcc999.3gppnetwork.org");
    assertThat(read(list.replace("53C15671C60A4B731C55B4A441C0BDE2", OPC)).notes())
        .singleElement()
        .asString()
        .contains("in fact OP");
  }
}
