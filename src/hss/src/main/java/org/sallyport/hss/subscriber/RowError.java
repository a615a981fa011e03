package org.sallyport.hss.subscriber;

/**
 * Why a file cannot be imported. It quotes no cell, since a key may have slipped into any column.
 *
 * @param column empty for the row as a whole
 */
public record RowError(FilePosition place, String column, String cause, String cure) {
  public int line() {
    return place.line();
  }

  /** Such as "Line 3, column ki: it has 31 digits, not 32. Copy it again." */
  public String sentence() {
    String where = place + (column.isEmpty() ? "" : ", column " + column);
    return Character.toUpperCase(where.charAt(0))
        + where.substring(1)
        + ": "
        + cause
        + ". "
        + cure
        + ".";
  }
}
