package org.sallyport.hss.subscriber;

/**
 * Where a subscriber stands in its file.
 *
 * @param sheet of a workbook, from 1; 0 in other files
 * @param line from 1; 0 for the file as a whole
 * @param document from 1 in JSON, where one line may hold many; 0 in a table
 */
public record FilePosition(int sheet, int line, int document) {
  public static final FilePosition WHOLE_FILE = line(0);

  public static FilePosition line(int line) {
    return new FilePosition(0, line, 0);
  }

  @Override
  public String toString() {
    if (sheet > 0) {
      return "sheet " + sheet + (line == 0 ? "" : ", row " + line);
    }
    return line == 0 ? "the input" : "line " + line + (document == 0 ? "" : ", record " + document);
  }
}
