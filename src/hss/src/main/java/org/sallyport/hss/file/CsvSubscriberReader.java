package org.sallyport.hss.file;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.sallyport.hss.subscriber.FilePosition;

/** Reads the rows of CSV and other delimited text. A later header begins another table. */
final class CsvSubscriberReader {
  private static final int MAX_HEADING = 24;
  private static final int MAX_IGNORED = 100;
  private static final int PYSIM_ICCID = 1;

  /** How databases write that there is no value. */
  private static final Set<String> NOTHING = Set.of("NULL", "null", "\\N", "[]");

  /** The rules and the count that database shells print round a table. */
  private static final Pattern FRAME = Pattern.compile("[-+=]{3,}|\\([0-9]+ rows?\\)");

  private static final Pattern SPREADSHEET_ERROR = Pattern.compile("#(N/A|[A-Z/0]+[!?]|#+)");
  private static final Pattern NUMBER = Pattern.compile("[0-9]{6}|[0-9][eE]\\+");

  /** A spreadsheet keeps 15 digits and fills up with zeros, which makes different cards alike. */
  private static final Pattern WHOLE_ICCID = Pattern.compile("[0-9]{18,20}(?<!000)");

  private final CsvLayout layout;
  private final ReadResults findings;
  private final Map<Column, Integer> positions = new EnumMap<>(Column.class);
  private final Map<String, Entry> byIccid = new HashMap<>();
  private final int sheet;
  private int width;
  private int headingCount;

  /**
   * @param sheet of a workbook, from 1; 0 for a text file
   */
  CsvSubscriberReader(CsvLayout layout, int sheet, ReadResults findings) {
    this.layout = layout;
    this.sheet = sheet;
    this.findings = findings;
  }

  void read(DecodedText text) throws IOException {
    locate(new FilePosition(sheet, layout.line(), 0), layout.format().headings());
    try (CsvRows rows = new CsvRows(text, layout)) {
      Supplier<FilePosition> place = () -> new FilePosition(sheet, rows.line(), 0);
      try {
        for (List<String> cells = rows.next(); !cells.isEmpty(); cells = rows.next()) {
          if (!accept(place.get(), cells)) {
            return;
          }
        }
      } catch (UncheckedIOException e) {
        findings.refuse(place.get(), "", "a quotation mark is unmatched", "Close or remove it");
      } catch (BadValueException overLimit) {
        findings.refuse(overLimit.at(place.get(), ""));
        findings.entries.clear();
      }
    }
  }

  /** Returns whether to go on. */
  private boolean accept(FilePosition place, List<String> cells) {
    if (positions.isEmpty()) {
      return readHeader(place, cells);
    }
    if (isBlank(cells) || isComment(cells)) {
      return true;
    }
    if (isHeader(cells)) {
      return readHeader(place, cells);
    }
    readRow(place, cells, layout.separator().equals(CsvLayout.SPACES));
    return true;
  }

  /** Asked of every row, so the cheap test comes first. */
  private boolean isHeader(List<String> cells) {
    int imsi = positions.getOrDefault(Column.IMSI, 0);
    return (imsi >= cells.size() || !NUMBER.matcher(cells.get(imsi)).find())
        && CsvLayout.namesColumns(cells);
  }

  /** Returns whether it is sound. One error here serves better than the same one on each row. */
  private boolean readHeader(FilePosition place, List<String> headings) {
    headingCount += headings.size();
    if (headingCount > ImportLimits.MAX_HEADINGS) {
      throw new BadValueException(
          "the file's headers have over " + ImportLimits.MAX_HEADINGS + " cells together",
          "Keep only the first header");
    }
    int errorsBefore = findings.errorCount();
    locate(place, headings);
    for (int i = 0; i < headings.size() && findings.ignoredColumns.size() < MAX_IGNORED; i++) {
      String heading = headings.get(i);
      if (!heading.isEmpty() && !positions.containsValue(i)) {
        boolean showable = heading.length() <= MAX_HEADING && !heading.matches(".*[0-9]{4}.*");
        findings.ignoredColumns.add(
            showable ? heading.replaceAll("[^ -~]", "?") : "number " + (i + 1));
      }
    }
    boolean variant = hasAny(Column.OPC, Column.OP, Column.OP_OR_OPC);
    if (variant && !hasAny(Column.KI)) {
      findings.refuse(place, "ki", "the header lacks it", "Add the column");
    }
    if (!variant && hasAny(Column.KI) && !hasAny(Column.AUTH)) {
      findings.refuse(place, "opc", "the header lacks it", "Add the column opc or op");
    }
    if (hasAny(Column.OP_OR_OPC) && !hasAny(Column.OP_TYPE, Column.USIM_TYPE)) {
      findings.refuse(
          place,
          Column.OP_OR_OPC.heading(),
          "it does not say whether it holds OP or OPc",
          "Name it op or opc. A list that has another value on each row nearly always holds OPc");
    }
    return findings.errorCount() == errorsBefore;
  }

  private void locate(FilePosition place, List<String> headings) {
    width = headings.size();
    positions.clear();
    Set<Column> ownNamed = EnumSet.noneOf(Column.class);
    for (String heading : headings) {
      Column.headed(heading).filter(column -> Column.isOwnName(heading)).ifPresent(ownNamed::add);
    }
    for (int i = 0; i < width; i++) {
      String heading = headings.get(i);
      Optional<Column> column =
          Column.headed(heading)
              .filter(one -> !ownNamed.contains(one) || Column.isOwnName(heading));
      Integer earlier = column.isPresent() ? positions.put(column.get(), i) : null;
      if (earlier != null) {
        findings.refuse(
            place,
            column.get().heading(),
            "it occurs twice, as the columns number %d and %d".formatted(earlier + 1, i + 1),
            "Remove or rename one");
      }
    }
    if (hasAny(Column.OPC, Column.OP)
        && hasAny(Column.OP_OR_OPC)
        && !ownNamed.contains(Column.OP_OR_OPC)) {
      positions.remove(Column.OP_OR_OPC);
    }
    if (!hasAny(Column.OP_OR_OPC)) {
      positions.remove(Column.USIM_TYPE);
    }
    if (hasAny(Column.SQN)) {
      positions.remove(Column.HEX_SQN);
    }
  }

  private boolean hasAny(Column... columns) {
    return Arrays.stream(columns).anyMatch(positions::containsKey);
  }

  private static boolean isBlank(List<String> cells) {
    return cells.stream().allMatch(cell -> cell.isEmpty() || FRAME.matcher(cell).matches());
  }

  /** In a spreadsheet's first column, # may also number a card, or begin a formula's error. */
  private boolean isComment(List<String> cells) {
    String first = cells.get(0);
    if (!first.startsWith("#")) {
      return false;
    }
    if (SPREADSHEET_ERROR.matcher(first).matches()) {
      return isBlank(cells.subList(1, cells.size()));
    }
    int imsi = positions.getOrDefault(Column.IMSI, 0);
    return layout.format() != Format.TABLE
        || hasAny(Column.OP_TYPE)
        || imsi == 0
        || imsi >= cells.size()
        || !NUMBER.matcher(cells.get(imsi)).find();
  }

  private void readRow(FilePosition place, List<String> cells, boolean spaced) {
    boolean surplus = !isBlank(cells.subList(Math.min(width, cells.size()), cells.size()));
    if (surplus && layout.format() != Format.TABLE) {
      // These formats have no header in which to name remarks. A shifted row fails at its IMSI.
      findings.ignoredColumns.add("those after number " + width);
    } else if (spaced ? cells.size() != width : surplus) {
      // Between spaces an empty cell cannot be seen, and would shift the others.
      findings.refuse(
          place,
          "",
          "it has " + cells.size() + " cells, but the table has " + width + " columns",
          spaced
              ? "Separate the cells by commas"
              : "Put quotation marks round any value that holds the separator");
      return;
    }
    Map<Column, String> values = new EnumMap<>(Column.class);
    positions.forEach(
        (column, position) -> {
          String cell = position < cells.size() ? cells.get(position) : "";
          values.put(column, column != Column.PASSWORD && NOTHING.contains(cell) ? "" : cell);
        });
    Entry entry = new Entry(place, values);
    findings.add(entry);
    if (layout.format() == Format.PYSIM_OUTPUT && cells.size() > PYSIM_ICCID) {
      noteSameCard(cells.get(PYSIM_ICCID), entry);
    }
  }

  /** Either one card got a new IMSI or two cards got one ICCID, so neither row may be dropped. */
  private void noteSameCard(String iccid, Entry entry) {
    Entry earlier = WHOLE_ICCID.matcher(iccid).matches() ? byIccid.put(iccid, entry) : null;
    if (earlier != null && !earlier.cell(Column.IMSI).equals(entry.cell(Column.IMSI))) {
      findings.note(
          "The ICCID of %s recurs on %s with another IMSI, and both count. If that is one card, remove the earlier IMSI."
              .formatted(earlier.place(), entry.place()));
    }
  }
}
