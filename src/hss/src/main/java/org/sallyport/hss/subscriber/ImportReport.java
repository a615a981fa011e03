package org.sallyport.hss.subscriber;

import java.util.List;
import java.util.stream.Collectors;

/**
 * What an import did, or in a dry run would do. With any error nothing was stored.
 *
 * @param notes sentences on what the operator should know
 */
public record ImportReport(
    String format,
    int added,
    int updated,
    int unchanged,
    List<RowError> errors,
    List<String> ignoredColumns,
    List<String> notes) {
  /** A file is read no further than to this many errors. */
  public static final int MAX_ERRORS = 10_000;

  private static final int ERRORS_SHOWN = 20;

  public static ImportReport refused(List<RowError> errors) {
    return new ImportReport("", 0, 0, 0, errors, List.of(), List.of());
  }

  public boolean accepted() {
    return errors.isEmpty();
  }

  /** The first errors, one to a line, and how many follow. */
  public String refusal() {
    int more = errors.size() - ERRORS_SHOWN;
    return errors.stream()
        .limit(ERRORS_SHOWN)
        .map(RowError::sentence)
        .collect(
            Collectors.joining(
                "\n",
                "Nothing was imported.\n",
                more > 0
                    ? "\nErrors not shown: "
                        + more
                        + (errors.size() == MAX_ERRORS ? " or more." : ".")
                    : ""));
  }
}
