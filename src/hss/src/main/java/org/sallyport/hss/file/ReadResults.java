package org.sallyport.hss.file;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.sallyport.hss.subscriber.FilePosition;
import org.sallyport.hss.subscriber.ImportReport;
import org.sallyport.hss.subscriber.RowError;

/** The entries, errors and notes that reading one file has produced so far. */
final class ReadResults {
  private static final int NOTES_SHOWN = 10;

  final List<Entry> entries = new ArrayList<>();
  final Set<String> ignoredColumns = new LinkedHashSet<>();
  final NationalNumbers nationalNumbers = new NationalNumbers();

  private final List<RowError> errors = new ArrayList<>();
  private final List<String> rowNotes = new ArrayList<>();
  private final int maxRows;
  private int noteCount;

  /** Ends the reading. The errors found until then are reported. */
  static final class TooManyErrorsException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    TooManyErrorsException() {
      super(null, null, false, false);
    }
  }

  ReadResults(int maxRows) {
    this.maxRows = maxRows;
  }

  void add(Entry entry) {
    if (entries.size() >= maxRows) {
      throw maxRows < SubscriberFile.MAX_ROWS
          ? new BadValueException(
              "the file has over "
                  + maxRows
                  + " rows, which is all that the Java heap has room for",
              ImportLimits.SPLIT + ", or raise -Xmx in SALLYPORT_JAVA_OPTS")
          : new BadValueException("the file has over " + maxRows + " rows", ImportLimits.SPLIT);
    }
    for (Map.Entry<Column, String> cell : entry.cells().entrySet()) {
      if (cell.getValue().length() > ImportLimits.MAX_VALUE_LENGTH) {
        refuse(
            entry.place(),
            cell.getKey().heading(),
            "it has over " + ImportLimits.MAX_VALUE_LENGTH + " characters",
            "Correct it");
        return;
      }
    }
    entries.add(entry);
  }

  void refuse(FilePosition place, String column, String cause, String cure) {
    refuse(new RowError(place, column, cause, cure));
  }

  void refuse(RowError error) {
    errors.add(error);
    if (errors.size() >= ImportReport.MAX_ERRORS) {
      throw new TooManyErrorsException();
    }
  }

  int errorCount() {
    return errors.size();
  }

  /** In the order of the file. */
  List<RowError> errors() {
    return errors.stream()
        .sorted(
            Comparator.comparingInt((RowError error) -> error.place().sheet())
                .thenComparingInt(RowError::line))
        .toList();
  }

  void note(String sentence) {
    if (noteCount++ < NOTES_SHOWN) {
      rowNotes.add(sentence);
    }
  }

  /** The first ones, and how many follow. */
  List<String> notes() {
    List<String> shown = new ArrayList<>(rowNotes);
    if (noteCount > NOTES_SHOWN) {
      shown.add("Notes on single rows that are not shown: " + (noteCount - NOTES_SHOWN) + ".");
    }
    nationalNumbers.warning().ifPresent(shown::add);
    return shown;
  }
}
