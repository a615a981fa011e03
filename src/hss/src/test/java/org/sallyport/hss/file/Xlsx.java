package org.sallyport.hss.file;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** Writes a workbook part by part, so that a test can put anything into one. */
final class Xlsx {
  private static final String TYPES =
      "<Types><Override PartName='/xl/sharedStrings.xml' ContentType='application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml'/>"
          + "<Override PartName='/xl/styles.xml' ContentType='application/vnd.openxmlformats-officedocument.spreadsheetml.styles+xml'/></Types>";

  /** Style 1 pads a number to 15 digits. */
  private static final String STYLES =
      "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='000000000000000'/></numFmts><cellXfs><xf numFmtId='0'/><xf numFmtId='164'/></cellXfs></styleSheet>";

  private final Map<String, Text> parts = new LinkedHashMap<>();
  private final StringBuilder sheets = new StringBuilder();
  private final StringBuilder relationships = new StringBuilder();
  private int count;

  /** A text that may be too large to hold, with its middle repeated. */
  record Text(String start, String middle, int times, String end) {
    static Text of(String whole) {
      return new Text(whole, "", 0, "");
    }

    void writeTo(OutputStream out) throws IOException {
      out.write(start.getBytes(StandardCharsets.UTF_8));
      int perBlock = 1 + 65_536 / (1 + middle.length());
      byte[] block = middle.repeat(perBlock).getBytes(StandardCharsets.UTF_8);
      for (int i = 0; i < times / perBlock; i++) {
        out.write(block);
      }
      out.write((middle.repeat(times % perBlock) + end).getBytes(StandardCharsets.UTF_8));
    }
  }

  Xlsx() {
    part("[Content_Types].xml", Text.of(TYPES));
    part("xl/styles.xml", Text.of(STYLES));
  }

  /** A cell that begins with a tag is taken as XML, and any other as text. */
  static String row(String... cells) {
    return Stream.of(cells)
        .map(
            cell ->
                cell.startsWith("<") ? cell : "<c t='inlineStr'><is><t>" + cell + "</t></is></c>")
        .collect(Collectors.joining("", "<row>", "</row>"));
  }

  Xlsx part(String name, Text text) {
    parts.put(name, text);
    return this;
  }

  Xlsx sheet(String... rows) {
    return sheet("visible", Text.of(String.join("", rows)));
  }

  Xlsx sheet(String state, Text rows) {
    count++;
    sheets.append("<sheet name='s%d' state='%s' r:id='r%1$d'/>".formatted(count, state));
    relationships.append(
        "<Relationship Id='r%d' Target='worksheets/sheet%1$d.xml'/>".formatted(count));
    return part(
        "xl/worksheets/sheet" + count + ".xml",
        new Text(
            "<worksheet><sheetData>" + rows.start(),
            rows.middle(),
            rows.times(),
            rows.end() + "</sheetData></worksheet>"));
  }

  byte[] bytes() {
    part(
        "xl/workbook.xml",
        Text.of(
            "<workbook xmlns:r='http://schemas.openxmlformats.org/officeDocument/2006/relationships'><sheets>"
                + sheets
                + "</sheets></workbook>"));
    part(
        "xl/_rels/workbook.xml.rels",
        Text.of("<Relationships>" + relationships + "</Relationships>"));
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      zip.setLevel(Deflater.BEST_SPEED);
      for (Map.Entry<String, Text> part : parts.entrySet()) {
        zip.putNextEntry(new ZipEntry(part.getKey()));
        part.getValue().writeTo(zip);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }
}
