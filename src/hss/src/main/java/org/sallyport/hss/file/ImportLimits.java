package org.sallyport.hss.file;

/** The limits that keep any subscriber file from exhausting the heap or taking long to refuse. */
final class ImportLimits {
  /** Blank lines count too. A spreadsheet has at most 1,048,576. */
  static final int MAX_LINES = 2_000_000;

  static final int MAX_COLUMNS = 1024;

  /** A table's cells, counting empty ones, or the tokens of JSON. */
  static final int MAX_CELLS = 16_000_000;

  /** In all the headers of a file together. */
  static final int MAX_HEADINGS = 100_000;

  /** The characters of one row or JSON string, in columns that are read or not. */
  static final int MAX_ROW_LENGTH = 1024 * 1024;

  /** The characters of a value in a column that is read. */
  static final int MAX_VALUE_LENGTH = 1024;

  static final String SPLIT = "Split it into several files";
  static final String WRONG_FILE = "Check that it is the right file";

  /** What WildFly, the core and the uploaded file need before the first row is read. */
  private static final long HEAP_RESERVED = 240L * 1024 * 1024;

  private static final int HEAP_PER_ROW = 3200;

  private ImportLimits() {}

  /** In whole ten thousands, so that the collector in use makes no difference. */
  static int rows(long heapBytes) {
    long fitting = (heapBytes - HEAP_RESERVED) / HEAP_PER_ROW / 10_000 * 10_000;
    return (int) Math.max(10_000, Math.min(SubscriberFile.MAX_ROWS, fitting));
  }

  static BadValueException tooManyLines() {
    return new BadValueException(
        "the file has over " + MAX_LINES + " lines, counting empty ones", WRONG_FILE);
  }
}
