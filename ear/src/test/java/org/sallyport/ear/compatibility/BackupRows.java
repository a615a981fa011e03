package org.sallyport.ear.compatibility;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import org.sallyport.api.Json;

/**
 * Reads a backup: a header, then for each table its name and columns, its rows and an empty array.
 */
final class BackupRows {
  /** The key under which a row has the name of its table. */
  static final String TABLE = "(table)";

  private BackupRows() {}

  static List<Map<String, String>> of(byte[] backup) throws IOException {
    Iterator<String> lines;
    try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(backup))) {
      lines = new String(in.readAllBytes(), StandardCharsets.UTF_8).lines().skip(1).iterator();
    }
    List<Map<String, String>> rows = new ArrayList<>();
    while (lines.hasNext()) {
      String[] head = Json.read(lines.next(), String[].class);
      for (String[] cells = next(lines); cells.length > 0; cells = next(lines)) {
        Map<String, String> row = new HashMap<>(Map.of(TABLE, head[0]));
        for (int i = 0; i < cells.length; i++) {
          row.put(head[i + 1], cells[i]);
        }
        rows.add(row);
      }
    }
    return rows;
  }

  private static String[] next(Iterator<String> lines) throws IOException {
    return lines.hasNext() ? Json.read(lines.next(), String[].class) : new String[0];
  }
}
