package org.sallyport.hss.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sallyport.hss.file.Xlsx.row;

import java.io.IOException;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.sallyport.hss.subscriber.Batch;
import org.sallyport.hss.subscriber.ImportReport;

class WorkbookTest {
  private static final String KI = "465b5ce8b199b49faa5f0a2ee238a6bc";
  private static final String OPC = "cd63cb71954a9f4e48a5994e37a02baf";
  private static final String IMSI = "001010000000001";
  private static final String HEADER = row("IMSI", "Ki", "OPc", "Phone number");
  private static final String SIM = row(IMSI, KI, OPC, "15550001");

  private static Batch read(byte[] file) {
    return SubscriberFile.read(file, "ims.test");
  }

  private static void assertHoldsTheSim(Xlsx workbook) {
    Batch batch = read(workbook.bytes());
    assertThat(batch.errors()).isEmpty();
    assertThat(batch.subscriptions())
        .map(
            s ->
                s.identities().imsi()
                    + " "
                    + s.k().orElseThrow().hex()
                    + " "
                    + s.identities().msisdn().orElseThrow())
        .containsExactly(IMSI + " " + KI + " +15550001");
  }

  private static String refusal(Xlsx workbook) {
    return ImportReport.refused(read(workbook.bytes()).errors()).refusal();
  }

  /** LibreOffice made it from vendor.csv, with the columns as text. */
  @Test
  void aSpreadsheetsOwnFileGivesWhatItsCsvGives() throws IOException {
    Batch workbook = read(FormatsTest.sampleBytes("vendor.xlsx"));
    Batch csv = read(FormatsTest.sampleBytes("vendor.csv"));
    assertThat(workbook.format()).contains("workbook");
    assertThat(workbook.ignoredColumns()).isEqualTo(csv.ignoredColumns());
    assertThat(Export.csv(workbook.subscriptions(), true))
        .isEqualTo(Export.csv(csv.subscriptions(), true))
        .contains(KI);
  }

  @Test
  void aCellCountsAsItIsShown() {
    assertHoldsTheSim(
        new Xlsx()
            .sheet(
                HEADER,
                row(
                    "<c s='1'><v>1010000000001</v></c>",
                    KI + "_x000D_",
                    OPC,
                    "<c><f>D1+1</f><v>1.5550001E7</v></c>")));
  }

  @Test
  void titlesCoverSheetsAndHiddenSheetsAreLeftOut() {
    Xlsx workbook =
        new Xlsx()
            .sheet(row("Order 7"))
            .sheet("hidden", Xlsx.Text.of(HEADER + row(IMSI, OPC, KI, "1")))
            .sheet(row("Our SIMs"), row(), HEADER, SIM, row("<c r='XFD5'/>"));
    assertHoldsTheSim(workbook);
    assertThat(read(workbook.bytes()).notes())
        .containsExactly(
            "Sheet 2 is hidden, and is ignored.", "Sheet 1 has no table of SIMs, and is ignored.");
  }

  @Test
  void keysAndNumbersMayBeOnTwoSheets() {
    assertHoldsTheSim(
        new Xlsx()
            .sheet(row("imsi", "ki", "opc"), row(IMSI, KI, OPC))
            .sheet(row("msisdn", "imsi"), row("15550001", IMSI)));
  }

  @Test
  void wholeRowsMayStandInTheFirstColumn() {
    assertHoldsTheSim(
        new Xlsx()
            .sheet(row("imsi,ki,opc,msisdn"), row(String.join(",", IMSI, KI, OPC, "15550001"))));
  }

  @Test
  void whatTheSpreadsheetHasLostIsNamed() {
    String unpadded =
        row("<c><v>1010000000001</v></c>", "<c><v>1.23456789012346E+31</v></c>", OPC)
            .replace("<row>", "<row r='7'>");
    assertThat(refusal(new Xlsx().sheet().sheet(HEADER, unpadded)))
        .contains(
            "Sheet 2, row 7, column imsi: it has 13 digits", "column ki: it is in scientific");
    assertThat(refusal(new Xlsx().sheet(HEADER, row(IMSI, KI, OPC, "<c><f>1+1</f><v/></c>"))))
        .contains("no stored result");
    assertThat(refusal(new Xlsx().sheet(HEADER, SIM).sheet(SIM)))
        .contains("Sheet 2: line 1 holds a key");
    assertThat(refusal(new Xlsx().sheet())).contains("empty");
  }

  @Test
  void aDamagedWorkbookIsRefusedOrReadRightly() {
    byte[] whole = new Xlsx().sheet(HEADER, SIM).bytes();
    String expected = Export.csv(read(whole).subscriptions(), true);
    Random random = new Random(21);
    for (int i = 0; i < 1500; i++) {
      byte[] damaged =
          Arrays.copyOf(whole, i % 5 == 0 ? 1 + random.nextInt(whole.length) : whole.length);
      damaged[random.nextInt(damaged.length)] ^= (byte) (1 << random.nextInt(8));
      Batch batch = read(damaged);
      if (batch.errors().isEmpty()) {
        assertThat(Export.csv(batch.subscriptions(), true)).as("damage %d", i).isEqualTo(expected);
      }
      assertThat(batch.errors().toString()).doesNotContain(KI, OPC);
    }
  }
}
