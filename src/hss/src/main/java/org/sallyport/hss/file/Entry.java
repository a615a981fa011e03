package org.sallyport.hss.file;

import java.util.Arrays;
import java.util.Map;
import org.sallyport.hss.subscriber.FilePosition;

/**
 * One row or document, as text.
 *
 * @param cells an empty cell is an empty string; a column that the file lacks is absent
 * @param elsewhere the places of cells that were joined from another table
 */
record Entry(FilePosition place, Map<Column, String> cells, Map<Column, FilePosition> elsewhere) {
  Entry(FilePosition place, Map<Column, String> cells) {
    this(place, cells, Map.of());
  }

  String cell(Column column) {
    return cells.getOrDefault(column, "");
  }

  boolean has(Column column) {
    return !cell(column).isEmpty();
  }

  /** Whether the file has none of these columns. */
  boolean lacks(Column... columns) {
    return Arrays.stream(columns).noneMatch(cells::containsKey);
  }

  boolean isKeyless() {
    return lacks(Column.KI, Column.OPC, Column.OP, Column.OP_OR_OPC);
  }

  FilePosition placeOf(Column column) {
    return elsewhere.getOrDefault(column, place);
  }
}
