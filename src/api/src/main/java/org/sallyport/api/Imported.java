package org.sallyport.api;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/**
 * What an import did, or in a dry run would do.
 *
 * @param format what the file was recognised as, in words
 * @param ignoredColumns headings that mean nothing to the server
 * @param notes sentences on what the operator should know
 */
public record Imported(
    boolean dryRun,
    String format,
    int added,
    int updated,
    int unchanged,
    List<String> ignoredColumns,
    List<String> notes) {
  /** The counts, and a line for each remark. */
  @Override
  public String toString() {
    List<String> lines = new ArrayList<>();
    lines.add(
        "Subscribers: " + added + " added, " + updated + " updated, " + unchanged + " unchanged.");
    if (!ignoredColumns.isEmpty()) {
      lines.add("Ignored columns: " + String.join(", ", ignoredColumns) + ".");
    }
    lines.addAll(notes);
    if (dryRun) {
      lines.add("This was a dry run: nothing was stored.");
    }
    return lines.stream().map(Terminal::safe).collect(Collectors.joining("\n"));
  }
}
