package org.sallyport.hss.file;

import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.sallyport.hss.subscriber.FilePosition;

/** The formats in which one IMSI rightly occurs twice. In all others that is an error. */
final class DuplicateImsis {
  private DuplicateImsis() {}

  /** pySim appends a row each time that it programs a card, so the last one holds. */
  static List<Entry> lastOfEach(ReadResults findings) {
    Map<String, Entry> last = new HashMap<>();
    Set<FilePosition> superseded = new HashSet<>();
    for (Entry entry : findings.entries) {
      String imsi = CellParser.bareImsi(entry.cell(Column.IMSI));
      Entry earlier = imsi.matches("[0-9]{15}") ? last.put(imsi, entry) : null;
      if (earlier != null) {
        superseded.add(earlier.place());
        findings.note(
            "The IMSI of %s was programmed again on %s, and the later keys count."
                .formatted(earlier.place(), entry.place()));
      }
    }
    return findings.entries.stream().filter(entry -> !superseded.contains(entry.place())).toList();
  }

  /** PyHSS has the keys in one table and the number in another. */
  static List<Entry> joined(ReadResults findings) {
    List<Entry> entries = findings.entries;
    Map<String, Integer> keyed = new HashMap<>();
    if (entries.stream().anyMatch(Entry::isKeyless)) {
      for (int i = 0; i < entries.size(); i++) {
        if (!entries.get(i).isKeyless() && entries.get(i).has(Column.IMSI)) {
          keyed.putIfAbsent(CellParser.bareImsi(entries.get(i).cell(Column.IMSI)), i);
        }
      }
    }
    Set<FilePosition> absorbed = new HashSet<>();
    for (Entry entry : List.copyOf(entries)) {
      Integer partner = keyed.get(CellParser.bareImsi(entry.cell(Column.IMSI)));
      if (partner != null && entry.isKeyless()) {
        entries.set(partner, join(entries.get(partner), entry, findings));
        absorbed.add(entry.place());
      }
    }
    return entries.stream().filter(entry -> !absorbed.contains(entry.place())).toList();
  }

  private static Entry join(Entry keyed, Entry other, ReadResults findings) {
    Map<Column, String> cells = new EnumMap<>(keyed.cells());
    Map<Column, FilePosition> elsewhere = new HashMap<>(keyed.elsewhere());
    other
        .cells()
        .forEach(
            (column, value) -> {
              if (!keyed.has(column)) {
                cells.put(column, value);
                elsewhere.put(column, other.place());
              } else if (column != Column.IMSI
                  && !value.isEmpty()
                  && !value.equals(keyed.cell(column))) {
                findings.refuse(
                    other.place(),
                    column.heading(),
                    "it differs from that of the same IMSI on " + keyed.placeOf(column),
                    "Remove or correct one of the two");
              }
            });
    return new Entry(keyed.place(), cells, elsewhere);
  }
}
