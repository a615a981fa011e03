package org.sallyport.hss.file;

import java.util.List;

/** The kinds of file that are recognised. */
enum Format {
  TABLE("a table with a header"),
  SRSRAN("srsRAN's user_db.csv"),
  PYSIM_OUTPUT("pySim's output"),
  OPEN5GS("an Open5GS export"),
  PYHSS("PyHSS's JSON"),
  OTHER_JSON("JSON with named fields");

  private final String words;

  Format(String words) {
    this.words = words;
  }

  String words() {
    return words;
  }

  /** The columns of a table that has no header. */
  List<String> headings() {
    return switch (this) {
      case SRSRAN ->
          List.of(
              "name", "auth", "imsi", "ki", "op_type", "op/opc", "amf", "sqn", "qci", "ip_alloc");
      case PYSIM_OUTPUT -> List.of("name", "iccid", "mcc", "mnc", "imsi", "smsp", "ki", "opc");
      case TABLE, OPEN5GS, PYHSS, OTHER_JSON -> List.of();
    };
  }
}
