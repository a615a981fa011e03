package org.sallyport.state.backup;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.sallyport.core.aka.Sqn;

/** Makes a backup's rows safe against what may have happened since it was taken. */
final class RestoreAdjustments {
  /**
   * More vectors than one subscriber takes in a second, on average. The advance has no constant
   * part, so that a later restore of any backup outruns all that an earlier one has issued.
   */
  static final long SEQ_PER_SECOND = 64;

  private RestoreAdjustments() {}

  /**
   * Puts each SQN beyond those issued since, and beyond the one in the database that is replaced.
   */
  static void advanceSqns(Connection rows, Duration age, Connection replaced) throws SQLException {
    long steps = Math.max(0, age.toMillis()) * SEQ_PER_SECOND / 1000 + 1;
    Map<String, Long> highest = sqns(rows);
    highest.replaceAll((imsi, sqn) -> Math.min(sqn + (steps << Sqn.IND_BITS), Sqn.MAX_VALUE));
    sqns(replaced).forEach((imsi, sqn) -> highest.merge(imsi, sqn, Math::max));
    try (PreparedStatement update =
            rows.prepareStatement("UPDATE subscriber SET sqn = ? WHERE imsi = ?");
        PreparedStatement retire =
            rows.prepareStatement("MERGE INTO retired_sqn (sqn, imsi) KEY (imsi) VALUES (?, ?)")) {
      for (Map.Entry<String, Long> one : highest.entrySet()) {
        if (write(update, one) == 0) {
          write(retire, one);
        }
      }
    }
  }

  /** A pair may have used the sets in later epochs, so it must not take them over again. */
  static void forgetPairs(Connection rows) throws SQLException {
    try (Statement statement = rows.createStatement()) {
      for (String table : List.of("replay_window", "pair_standby", "pair_lease")) {
        statement.execute("DELETE FROM " + table);
      }
    }
  }

  /** Where an address is all the proof, another phone may have that address by now. */
  static void forgetAddresses(Connection rows) throws SQLException {
    try (Statement statement = rows.createStatement()) {
      statement.execute("DELETE FROM association");
      statement.execute("DELETE FROM registration WHERE mechanism <> 'IPSEC'");
      statement.execute(
          """
          UPDATE subscriber SET bearer_ipv4 = NULL, bearer_ipv6 = NULL, bearer_ipv6_length = NULL,
            bearer_interface_id = NULL, bearer_session = NULL, gateway_source = NULL,
            gateway_address = NULL, gateway_name = NULL, address_disclosed = FALSE
          WHERE gateway_source IS NOT NULL""");
    }
  }

  private static int write(PreparedStatement statement, Map.Entry<String, Long> sqn)
      throws SQLException {
    statement.setLong(1, sqn.getValue());
    statement.setString(2, sqn.getKey());
    return statement.executeUpdate();
  }

  private static Map<String, Long> sqns(Connection connection) throws SQLException {
    Map<String, Long> highest = new HashMap<>();
    try (Statement statement = connection.createStatement();
        ResultSet rows =
            statement.executeQuery(
                "SELECT imsi, sqn FROM subscriber UNION ALL SELECT imsi, sqn FROM retired_sqn")) {
      while (rows.next()) {
        highest.merge(rows.getString(1), rows.getLong(2), Math::max);
      }
    }
    return highest;
  }
}
