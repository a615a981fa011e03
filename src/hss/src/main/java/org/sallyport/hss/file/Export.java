package org.sallyport.hss.file;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.commons.csv.CSVFormat;
import org.sallyport.core.bytes.Octets;
import org.sallyport.hss.subscriber.Identities;
import org.sallyport.hss.subscriber.Subscription;

/** Writes subscribers as a table that a spreadsheet shows unchanged, and an import reads back. */
public final class Export {
  private static final List<Column> PUBLIC =
      List.of(
          Column.IMSI,
          Column.MSISDN,
          Column.IMPI,
          Column.IMPU,
          Column.AUTH,
          Column.AMF,
          Column.SQN,
          Column.GIBA);
  private static final List<Column> SECRET = List.of(Column.KI, Column.OPC, Column.HA1);

  private Export() {}

  public static String csv(List<Subscription> all, boolean withKeys) {
    List<Column> columns = new ArrayList<>(PUBLIC);
    if (withKeys) {
      columns.addAll(SECRET);
    }
    StringBuilder csv = new StringBuilder();
    csv.append(columns.stream().map(Column::heading).collect(Collectors.joining(",")))
        .append("\r\n");
    for (Subscription one : all) {
      Object[] cells = columns.stream().map(column -> cell(one, column)).toArray();
      csv.append(CSVFormat.RFC4180.format(cells)).append("\r\n");
    }
    return csv.toString();
  }

  private static String cell(Subscription one, Column column) {
    Identities names = one.identities();
    return switch (column) {
      case IMSI -> CellParser.marked(names.imsi().digits());
      case MSISDN -> text(names.msisdn());
      case IMPI -> text(names.ownImpi());
      case IMPU -> text(names.extraImpu());
      case AUTH -> one.sim().word();
      case AMF -> CellParser.marked(one.amf().hex());
      case SQN -> String.format(Locale.ROOT, "0x%012x", one.sqn().value());
      case GIBA -> one.earlyIms() ? "yes" : "no";
      case KI -> text(one.k().map(Octets::hex));
      case OPC -> text(one.opc().map(Octets::hex));
      case HA1 -> text(one.hashes().map(Octets::hex));
      case OP, OP_OR_OPC, OP_TYPE, USIM_TYPE, SECOND_MSISDN, HEX_SQN, PASSWORD ->
          throw new IllegalArgumentException("not stored");
    };
  }

  private static String text(Optional<?> value) {
    return value.map(Object::toString).map(CellParser::marked).orElse("");
  }
}
