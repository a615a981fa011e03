package org.sallyport.hss.file;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.sallyport.hss.file.Xlsx.Text;
import org.sallyport.hss.subscriber.ImportReport;
import org.sallyport.hss.subscriber.RowError;

/** Files of at most 64 MiB that a reader without limits would need gigabytes for. */
enum OversizedFile {
  HEADER_CELLS("over 1048576 characters", () -> text("imsi,ki,opc", ",a", 30_000_000, "")),
  COLUMNS("over 1024 columns", () -> text("imsi,msisdn\n1", ",a", 2000, "")),
  OPEN_QUOTE("quotation mark", () -> text("imsi,msisdn\n\"\u20ac", "a\n", 30_000_000, "")),
  SPACED_CELLS("over 1048576 characters", () -> text("imsi msisdn\n", "1 ", 30_000_000, "")),
  EMPTY_LINES("over 2000000 lines", () -> text("imsi,msisdn", "\n", 60_000_000, "")),
  ROWS("Java heap has room", () -> text("imsi,msisdn\n", "1,2\n", 15_000_000, "")),
  BAD_ROWS("9980 or more", () -> text("imsi,msisdn\n", "1,2,3\n", 10_000_000, "")),
  LONG_VALUES(
      "over 1024 characters",
      () -> text("imsi,impu\n", "1,\u20ac" + "a".repeat(600_000) + "\n", 100, "")),
  EMPTY_CELLS(
      "over 16000000 cells", () -> text("imsi,msisdn\n", ",".repeat(500_000) + "\n", 40, "")),
  HEADERS(
      "headers have over", () -> text("", "imsi,msisdn" + ",a".repeat(1000) + "\n", 30_000, "")),
  JSON_NUMBERS(
      "over 16000000 names", () -> text("{\"imsi\":\"1\",\"msisdn\":[", "1,", 30_000_000, "1]}")),
  JSON_STRING("too long", () -> text("{\"imsi\":\"\u20ac", "1", 60_000_000, "\"}")),
  JSON_SECTIONS("nested too deeply", () -> text("", "{\"security\":", 5_000_000, "")),
  JSON_DOCUMENTS("Java heap has room", () -> text("", "{imsi:1}", 8_000_000, "")),
  XLSX_PICTURE("128 MiB", () -> part("xl/media/a.png", "", "a", 140_000_000)),
  XLSX_COMMENT("one row or element", () -> part("xl/a.xml", "<a><!--", "a", 3_000_000)),
  XLSX_DEPTH("levels", () -> part("xl/a.xml", "", "<a>", 100_000)),
  XLSX_ENTITIES(
      "damaged", () -> part("xl/a.xml", "<!DOCTYPE a [<!ENTITY b 'c'>]><a>&b;</a>", "", 0)),
  XLSX_STRINGS("different texts", () -> part("xl/sharedStrings.xml", "<sst>", "<si/>", 3_000_000)),
  XLSX_CELLS("one row or element", () -> sheet("<row>", "<c/>", 1_000_000)),
  XLSX_WIDE_ROWS("cells", () -> sheet("", "<row><c r='XFD1'/></row>", 100_000)),
  XLSX_FAR_COLUMN("damaged", () -> sheet("<row><c r='ZZZZZZ1'/></row>", "", 0)),
  XLSX_FAR_ROW("lines", () -> sheet("<row r='2000000000'/>", "", 0)),
  XLSX_FAR_STRING("damaged", () -> sheet(Xlsx.row("<c t='s'><v>2000000000</v></c>"), "", 0)),
  XLSX_EXPONENT(
      "scientific",
      () -> sheet(Xlsx.row("imsi", "msisdn") + Xlsx.row("<c><v>1E999999999</v></c>"), "", 0)),
  XLSX_ARRAY_FORMULAS(
      "array formulas",
      () -> sheet("", Xlsx.row("<c><f t='array' ref='A1'>1</f><v>1</v></c>"), 1000)),
  XLSX_REPEATED_STRING(
      "characters of text",
      () ->
          new Xlsx()
              .part(
                  "xl/sharedStrings.xml", new Text("<sst><si><t>", "a", 500_000, "</t></si></sst>"))
              .sheet("visible", new Text("<row>", "<c t='s'><v>0</v></c>", 10_000, "</row>"))
              .bytes()),
  XLSX_PARTS(
      "1000 parts",
      () -> {
        Xlsx workbook = new Xlsx();
        IntStream.range(0, 1001).forEach(i -> workbook.part("a" + i, Text.of("")));
        return workbook.bytes();
      });

  final String refusal;

  @SuppressWarnings("ImmutableEnumChecker") // None of them has state.
  private final Supplier<byte[]> content;

  OversizedFile(String refusal, Supplier<byte[]> content) {
    this.refusal = refusal;
    this.content = content;
  }

  byte[] bytes() {
    return content.get();
  }

  /** Prints each file's name and refusal on one line. */
  public static void main(String[] arguments) {
    for (OversizedFile file : values()) {
      List<RowError> errors =
          SubscriberFile.read(file.bytes(), "ims.test", ImportLimits.rows(512L << 20)).errors();
      System.out.println(file + " " + ImportReport.refused(errors).refusal().replace('\n', ' '));
    }
  }

  private static byte[] text(String start, String middle, int times, String end) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream(middle.length() * times + 1000);
    try {
      new Text(start, middle, times, end).writeTo(bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  private static byte[] part(String name, String start, String middle, int times) {
    return new Xlsx().part(name, new Text(start, middle, times, "")).bytes();
  }

  private static byte[] sheet(String start, String middle, int times) {
    return new Xlsx().sheet("visible", new Text(start, middle, times, "")).bytes();
  }
}
