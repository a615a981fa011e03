package org.sallyport.hss.file;

import java.io.Closeable;
import java.io.FilterReader;
import java.io.IOException;
import java.io.Reader;
import java.util.Iterator;
import java.util.List;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/** The rows of delimited text. The parser holds a whole row, so one that is too long is cut off. */
final class CsvRows implements Closeable {
  private final CSVParser parser;
  private final Iterator<CSVRecord> records;
  private final int firstLine;
  private int line;
  private int length;
  private int cells;

  CsvRows(DecodedText text, CsvLayout layout) throws IOException {
    boolean spaced = layout.separator().equals(CsvLayout.SPACES);
    Reader source = text.from(layout.offset());
    Reader counted =
        new FilterReader(spaced ? new BlockReader(source, CsvRows::tabbed) : source) {
          @Override
          public int read(char[] into, int start, int most) throws IOException {
            if (length > ImportLimits.MAX_ROW_LENGTH) {
              throw new BadValueException(
                  "the row has over "
                      + ImportLimits.MAX_ROW_LENGTH
                      + " characters, or a quotation mark is unmatched",
                  ImportLimits.WRONG_FILE);
            }
            int count = super.read(into, start, most);
            length += count;
            return count;
          }
        };
    parser =
        CSVFormat.DEFAULT
            .builder()
            .setDelimiter(spaced ? "\t" : layout.separator())
            .setIgnoreEmptyLines(false)
            .setIgnoreSurroundingSpaces(true)
            .get()
            .parse(counted);
    records = parser.iterator();
    firstLine = layout.line();
    line = firstLine;
  }

  /** Where the row begins that was read last, or that could not be read. */
  int line() {
    return line;
  }

  /** At least one cell, or none at the end of the text. */
  List<String> next() {
    line = firstLine + (int) parser.getCurrentLineNumber();
    length = 0;
    if (!records.hasNext()) {
      return List.of();
    }
    if (line > ImportLimits.MAX_LINES) {
      throw ImportLimits.tooManyLines();
    }
    CSVRecord record = records.next();
    cells += record.size();
    if (cells > ImportLimits.MAX_CELLS) {
      throw new BadValueException(
          "the file has over " + ImportLimits.MAX_CELLS + " cells, counting empty ones",
          "Remove the columns that are not needed");
    }
    // A spreadsheet also writes the empty columns that were once formatted.
    for (int i = ImportLimits.MAX_COLUMNS; i < record.size(); i++) {
      if (!record.get(i).isEmpty()) {
        throw new BadValueException(
            "the row has over " + ImportLimits.MAX_COLUMNS + " columns", ImportLimits.WRONG_FILE);
      }
    }
    return record.stream().limit(ImportLimits.MAX_COLUMNS).map(CellParser::clean).toList();
  }

  private static String tabbed(String lines) {
    return lines.replaceAll("\\h++", "\t").replaceAll("(?m)^\t|\t$", "");
  }

  @Override
  public void close() throws IOException {
    parser.close();
  }
}
