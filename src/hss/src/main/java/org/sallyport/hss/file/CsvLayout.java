package org.sallyport.hss.file;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Where a table begins, below any titles, and which separator it has. A table without a header is
 * known by the shape of its rows.
 *
 * @param line of the header, or else of the first row; from 1
 * @param offset of that line's first character
 */
record CsvLayout(Format format, int line, int offset, String separator) {
  static final String SPACES = " ";

  private static final int MAX_TITLE_LINES = 200;
  private static final int MAX_LENGTH = 8192;
  private static final int MOST_CELLS_IN_A_TITLE = 4;
  private static final String ADD_HEADER = "Begin the file with a row such as imsi,ki,opc,msisdn";
  private static final Pattern SEPARATOR_HINT = Pattern.compile("(?i)\"?sep=([^\"\\w])\\W*");
  private static final Pattern KEY = Pattern.compile("\\p{XDigit}{32}");
  private static final Pattern COMMENT = Pattern.compile("[\\h\"]*#");

  private record Line(int number, int offset, String text) {
    boolean isComment() {
      return COMMENT.matcher(text).lookingAt();
    }

    List<String> cells(String separator) {
      return Arrays.stream(text.split(Pattern.quote(separator)))
          .map(cell -> CellParser.clean(cell.replace("=\"", "").replace("\"", "")))
          .toList();
    }

    CsvLayout begins(Format format, String separator) {
      return new CsvLayout(format, number, offset, separator);
    }
  }

  /** Fails with what the text lacks. */
  static CsvLayout find(String text) {
    List<Line> lines = firstLines(text);
    List<String> separators = separators(lines);
    Optional<Line> keyed =
        lines.stream()
            .filter(line -> !line.isComment() && KEY.matcher(line.text).find())
            .findFirst();
    List<Line> above = lines.subList(0, keyed.map(line -> line.number - 1).orElse(lines.size()));
    // srsRAN's comments name its columns too, but not always rightly.
    return header(above.stream().filter(line -> !line.isComment()).toList(), separators)
        .or(() -> shaped(Format.SRSRAN, lines, separators))
        .or(() -> header(above, separators))
        .or(() -> shaped(Format.PYSIM_OUTPUT, lines, separators))
        .or(() -> header(above, List.of(SPACES)))
        .orElseThrow(() -> unknown(text, keyed));
  }

  /** Whether these cells are a header. */
  static boolean namesColumns(List<String> cells) {
    List<Column> columns = cells.stream().flatMap(cell -> Column.headed(cell).stream()).toList();
    return columns.contains(Column.IMSI) && columns.size() > 1;
  }

  private static Optional<CsvLayout> header(List<Line> lines, List<String> separators) {
    for (Line line : lines) {
      for (String separator : separators) {
        if (namesColumns(line.cells(separator))) {
          return Optional.of(line.begins(Format.TABLE, separator));
        }
      }
    }
    return Optional.empty();
  }

  /**
   * It begins at the first full row, so that a damaged one is reported and not taken as a title.
   */
  private static Optional<CsvLayout> shaped(
      Format format, List<Line> lines, List<String> separators) {
    List<Line> rows = lines.stream().filter(line -> !line.isComment()).toList();
    for (String separator : separators) {
      if (rows.stream().anyMatch(row -> hasShape(format, row.cells(separator)))) {
        return rows.stream()
            .filter(row -> isNoTitle(row, separator))
            .findFirst()
            .map(row -> row.begins(format, separator));
      }
    }
    return Optional.empty();
  }

  private static boolean isNoTitle(Line row, String separator) {
    return KEY.matcher(row.text).find()
        || row.cells(separator).stream().filter(cell -> !cell.isEmpty()).count()
            > MOST_CELLS_IN_A_TITLE;
  }

  private static boolean hasShape(Format format, List<String> cells) {
    if (cells.size() < 7) {
      return false;
    }
    if (format == Format.SRSRAN) {
      return cells.get(1).matches("(?i)mil|xor") && cells.get(4).matches("(?i)opc?");
    }
    // An MCC and an MNC, which a spreadsheet may have shortened, and a Ki.
    return CellParser.unmarked(cells.get(2)).matches("[0-9]{1,3}")
        && CellParser.unmarked(cells.get(3)).matches("[0-9]{1,3}")
        && KEY.matcher(cells.get(6).replace(" ", "")).find();
  }

  private static List<String> separators(List<Line> lines) {
    List<String> separators = new ArrayList<>(List.of(",", ";", "\t", "|"));
    lines.stream()
        .map(line -> SEPARATOR_HINT.matcher(line.text))
        .filter(Matcher::matches)
        .reduce((earlier, later) -> later)
        .ifPresent(hint -> separators.add(0, hint.group(1)));
    return separators;
  }

  private static List<Line> firstLines(String text) {
    List<Line> lines = new ArrayList<>();
    int offset = 0;
    while (lines.size() < MAX_TITLE_LINES && offset < text.length()) {
      int feed = text.indexOf('\n', offset);
      int end = feed < 0 ? text.length() : feed;
      String start = text.substring(offset, Math.min(end, offset + MAX_LENGTH));
      lines.add(new Line(lines.size() + 1, offset, start));
      offset = end + 1;
    }
    return lines;
  }

  /** Whether a text in which no table is found still seems meant to hold one. */
  static boolean holdsKey(String text) {
    return KEY.matcher(text).find();
  }

  private static BadValueException unknown(String text, Optional<Line> keyed) {
    if (keyed.isPresent()) {
      return new BadValueException(
          "line "
              + keyed.get().number
              + " holds a key, but no header with imsi and ki stands above it",
          ADD_HEADER);
    }
    return new BadValueException(
        text.isBlank() ? "it is empty" : "it has no header with imsi and another known column",
        ADD_HEADER);
  }
}
