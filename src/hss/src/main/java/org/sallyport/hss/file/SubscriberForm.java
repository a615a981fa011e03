package org.sallyport.hss.file;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.sallyport.hss.subscriber.Batch;
import org.sallyport.hss.subscriber.FilePosition;
import org.sallyport.hss.subscriber.RowError;
import org.sallyport.hss.subscriber.Subscription;

/**
 * Reads one subscriber from named fields, by the rules for a file's row. An absent field is an
 * absent column.
 */
public final class SubscriberForm {
  private static final List<Column> FIELDS =
      List.of(
          Column.MSISDN,
          Column.AUTH,
          Column.KI,
          Column.OPC,
          Column.OP,
          Column.AMF,
          Column.SQN,
          Column.PASSWORD,
          Column.IMPI,
          Column.IMPU,
          Column.GIBA);

  private SubscriberForm() {}

  public static Batch read(String imsi, Map<String, String> fields, String domain) {
    Map<Column, String> cells = new EnumMap<>(Column.class);
    for (Column column : FIELDS) {
      Optional.ofNullable(fields.get(column.heading()))
          .ifPresent(
              text -> cells.put(column, column == Column.PASSWORD ? text : CellParser.clean(text)));
    }
    if (cells.size() < fields.size()) {
      return refused(
          "",
          "a field is unknown",
          "The fields are "
              + FIELDS.stream().map(Column::heading).collect(Collectors.joining(", ")));
    }
    cells.put(Column.IMSI, CellParser.clean(imsi));
    Entry entry = new Entry(FilePosition.WHOLE_FILE, cells);
    // A file's empty cell would keep the old number, which is not what clearing a field means.
    if (!entry.lacks(Column.MSISDN) && !entry.has(Column.MSISDN) && !entry.has(Column.IMPU)) {
      return refused("msisdn", "it is empty", "Give a number, or else an IMPU");
    }
    ReadResults findings = new ReadResults(1);
    findings.add(entry);
    List<Subscription> read =
        findings.entries.stream()
            .flatMap(one -> new EntryParser(one, findings).read(domain, true).stream())
            .toList();
    List<String> notes = new ArrayList<>(Warnings.about(read, domain));
    findings.nationalNumbers.warningOfOne().ifPresent(notes::add);
    return new Batch("a form", read, findings.errors(), List.of(), notes);
  }

  /** The error's cause and cure, for one who has no file before them. */
  public static String sentence(RowError error) {
    String text =
        (error.cause() + ". " + error.cure() + ".")
            .replace(
                ", and may have lost its leading zeros. " + CellParser.AS_TEXT,
                ". Type all of them, with any leading zeros")
            .replace("Add the column password", "Enter the password again")
            .replace("the row has", "there is")
            .replaceFirst(
                "the file has no keys.*", "no keys are stored for this kind of SIM. Enter them.");
    return Character.toUpperCase(text.charAt(0)) + text.substring(1);
  }

  private static Batch refused(String field, String cause, String cure) {
    return Batch.refused(new RowError(FilePosition.WHOLE_FILE, field, cause, cure));
  }
}
