package org.sallyport.hss.file;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.xml.stream.XMLStreamException;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.sallyport.hss.subscriber.FilePosition;
import org.sallyport.hss.subscriber.RowError;

/** Reads each visible sheet of an .xlsx workbook as the table that it shows. */
final class WorkbookReader {
  /** A spreadsheet keeps this many digits of a number. */
  private static final MathContext EXACT = new MathContext(15);

  private static final Pattern LEADING_ZEROS = Pattern.compile("0{2,32}");

  /** How a workbook writes a control character (ECMA-376 22.9.2.19). */
  private static final Pattern ESCAPE = Pattern.compile("_x(\\p{XDigit}{4})_");

  private final Map<Integer, byte[]> tables = new LinkedHashMap<>();
  private long size;
  private long area;

  private WorkbookReader() {}

  static boolean isZip(byte[] bytes) {
    return bytes.length >= 4 && ReadableWorkbook.isOOXMLZipHeader(bytes);
  }

  /** Returns the format of the first table. */
  static Format read(byte[] bytes, ReadResults findings) throws IOException {
    List<Format> formats = new ArrayList<>();
    List<RowError> withoutTable = new ArrayList<>();
    for (Map.Entry<Integer, byte[]> sheet :
        new WorkbookReader().tables(bytes, findings).entrySet()) {
      DecodedText text = DecodedText.ofUtf8(sheet.getValue());
      CsvLayout layout;
      try {
        layout = CsvLayout.find(text.head());
      } catch (BadValueException noTable) {
        RowError error = noTable.at(new FilePosition(sheet.getKey(), 0, 0), "");
        if (CsvLayout.holdsKey(text.head())) {
          findings.refuse(error);
        } else if (!text.head().isBlank()) {
          withoutTable.add(error);
          findings.note("Sheet " + sheet.getKey() + " has no table of SIMs, and is ignored.");
        }
        continue;
      }
      formats.add(layout.format());
      new CsvSubscriberReader(layout, sheet.getKey(), findings).read(text);
    }
    if (formats.isEmpty() && findings.errorCount() == 0) {
      if (withoutTable.isEmpty()) {
        throw new BadValueException(
            "the workbook's visible sheets are empty", ImportLimits.WRONG_FILE);
      }
      withoutTable.forEach(findings::refuse);
    }
    return formats.stream().findFirst().orElse(Format.TABLE);
  }

  /** By sheet number, as UTF-8 with a line for each row and tabs between the cells. */
  private Map<Integer, byte[]> tables(byte[] bytes, ReadResults findings) {
    WorkbookLimits limits = new WorkbookLimits();
    try (ReadableWorkbook workbook =
        new ReadableWorkbook(
            new ByteArrayInputStream(WorkbookArchive.checked(bytes, limits)),
            new ReadingOptions(limits.hasStyles(), false))) {
      for (Sheet sheet : workbook.getSheets().toList()) {
        if (sheet.getVisibility() == SheetVisibility.VISIBLE) {
          tables.put(sheet.getIndex() + 1, table(sheet));
        } else {
          findings.note("Sheet " + (sheet.getIndex() + 1) + " is hidden, and is ignored.");
        }
      }
      return tables;
    } catch (BadValueException overLimit) {
      throw overLimit;
    } catch (IOException | XMLStreamException | RuntimeException e) {
      // The library reports damage by many unchecked exceptions, whose messages may quote a cell.
      throw new BadValueException("the workbook is damaged or cut off", DecodedText.SAVE_AS);
    }
  }

  private byte[] table(Sheet sheet) throws IOException {
    ByteArrayOutputStream table = new ByteArrayOutputStream();
    int line = 1;
    try (Stream<Row> rows = sheet.openStream()) {
      for (Iterator<Row> each = rows.iterator(); each.hasNext(); line++) {
        Row row = each.next();
        if (row.getRowNum() > ImportLimits.MAX_LINES) {
          throw ImportLimits.tooManyLines();
        }
        for (; line < row.getRowNum(); line++) {
          append(table, "\n");
        }
        append(row, table);
      }
    }
    return table.toByteArray();
  }

  private void append(Row row, ByteArrayOutputStream table) {
    // Several sheets may name one part, which the limits have counted once.
    area += row.getCellCount();
    if (area > WorkbookLimits.MAX_AREA) {
      throw WorkbookLimits.over(WorkbookLimits.MAX_AREA + " cells, counting empty ones");
    }
    int written = 0;
    for (int i = 0; i < row.getCellCount(); i++) {
      Cell cell = row.getCell(i);
      String text = cell == null ? "" : shown(cell).replace('\n', ' ').replace('\r', ' ');
      if (!text.isEmpty()) {
        // A CSV file that was opened with the wrong separator has whole rows in its first column.
        boolean quoted =
            text.contains("\t") || (text.strip().startsWith("\"") && row.getCellCount() > 1);
        append(
            table,
            "\t".repeat(i - written) + (quoted ? '"' + text.replace("\"", "\"\"") + '"' : text));
        written = i;
      }
    }
    append(table, "\n");
  }

  private void append(ByteArrayOutputStream table, String text) {
    byte[] octets = text.getBytes(StandardCharsets.UTF_8);
    size += octets.length;
    if (size > WorkbookLimits.MAX_TEXT) {
      throw WorkbookLimits.over(WorkbookLimits.MAX_TEXT + " characters of text");
    }
    table.writeBytes(octets);
  }

  private static String shown(Cell cell) {
    if (cell.getValue() instanceof BigDecimal number) {
      return shown(
          number.round(EXACT).stripTrailingZeros(),
          Objects.toString(cell.getDataFormatString(), ""));
    }
    String text = Objects.toString(cell.getRawValue(), "");
    return text.contains("_x")
        ? ESCAPE
            .matcher(text)
            .replaceAll(
                code ->
                    Matcher.quoteReplacement(
                        Character.toString(Integer.parseInt(code.group(1), 16))))
        : text;
  }

  /** A number that has lost digits keeps its exponent, for which it is refused where it is read. */
  private static String shown(BigDecimal number, String format) {
    if (number.scale() > 0 || number.precision() - (long) number.scale() > EXACT.getPrecision()) {
      return number.toString();
    }
    String digits = number.toPlainString();
    return LEADING_ZEROS.matcher(format).matches()
        ? "0".repeat(Math.max(0, format.length() - digits.length())) + digits
        : digits;
  }
}
