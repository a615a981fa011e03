package org.sallyport.api;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Output for people. Text from phones and files cannot steer the terminal through it. */
public final class Terminal {
  private static final Pattern UNPRINTABLE = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]");

  private Terminal() {}

  /** The text on one line, with a question mark for each control or formatting character. */
  public static String safe(String text) {
    return UNPRINTABLE.matcher(text).replaceAll("?");
  }

  /** JSON with the same value, and those characters as escapes. */
  public static String safeJson(String json) {
    return UNPRINTABLE
        .matcher(json)
        .replaceAll(found -> Matcher.quoteReplacement(escape(found.group())));
  }

  /** Aligned columns. */
  public static String table(List<List<String>> rows) {
    List<List<String>> cells =
        rows.stream().map(row -> row.stream().map(Terminal::safe).toList()).toList();
    Map<Integer, Integer> widths = new HashMap<>();
    for (List<String> row : cells) {
      for (int column = 0; column < row.size(); column++) {
        widths.merge(column, row.get(column).length(), Math::max);
      }
    }
    StringBuilder table = new StringBuilder();
    for (List<String> row : cells) {
      StringBuilder line = new StringBuilder();
      for (int column = 0; column < row.size(); column++) {
        String cell = row.get(column);
        line.append(cell).append(" ".repeat(widths.getOrDefault(column, 0) - cell.length() + 2));
      }
      table.append(line.toString().stripTrailing()).append('\n');
    }
    return table.toString();
  }

  private static String escape(String character) {
    // A bare line feed is layout: inside a JSON string it is escaped already.
    return character.equals("\n")
        ? character
        : character
            .chars()
            .mapToObj(unit -> String.format("\\u%04x", unit))
            .collect(Collectors.joining());
  }
}
