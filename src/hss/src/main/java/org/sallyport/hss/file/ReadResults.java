package org.sallyport.hss.file;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.sallyport.hss.subscriber.FilePosition;
import org.sallyport.hss.subscriber.RowError;

/** The subscriptions, errors and notes that reading one file has produced so far. */
final class ReadResults {
  private static final int NOTES_SHOWN = 10;

  final List<Entry> entries = new ArrayList<>();
  final List<RowError> errors = new ArrayList<>();
  final Set<String> ignoredColumns = new LinkedHashSet<>();

  private final List<String> rowNotes = new ArrayList<>();

  void add(Entry entry) {
    if (entries.size() + errors.size() >= SubscriberFile.MAX_ROWS) {
      throw new BadValueException(
          "it has over " + SubscriberFile.MAX_ROWS + " rows", "Split it into several files");
    }
    entries.add(entry);
  }

  void refuse(FilePosition place, String column, String cause, String cure) {
    if (errors.size() >= SubscriberFile.MAX_ROWS) {
      throw new BadValueException(
          "it has over " + SubscriberFile.MAX_ROWS + " errors", "Check that it is the right file");
    }
    errors.add(new RowError(place, column, cause, cure));
  }

  void note(String sentence) {
    rowNotes.add(sentence);
  }

  /** The first ones, and how many follow. */
  List<String> notes() {
    List<String> shown = new ArrayList<>(rowNotes.stream().limit(NOTES_SHOWN).toList());
    if (rowNotes.size() > NOTES_SHOWN) {
      shown.add(
          "Notes on single rows that are not shown: " + (rowNotes.size() - NOTES_SHOWN) + ".");
    }
    return shown;
  }
}
