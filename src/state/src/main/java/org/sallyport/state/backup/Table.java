package org.sallyport.state.backup;

import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** A table, as its database describes it. H2 spells names in capitals, and a backup does not. */
record Table(String spelling, List<Column> columns) {
  static final String HISTORY = "flyway_schema_history";

  /** One of its columns; the type is of {@link Types}. */
  record Column(String spelling, int type) {
    String name() {
      return spelling.toLowerCase(Locale.ROOT);
    }

    String sql() {
      return quoted(spelling);
    }

    boolean isBinary() {
      return type == Types.BINARY || type == Types.VARBINARY || type == Types.LONGVARBINARY;
    }

    boolean isBoolean() {
      return type == Types.BOOLEAN || type == Types.BIT;
    }
  }

  String name() {
    return spelling.toLowerCase(Locale.ROOT);
  }

  String sql() {
    return quoted(spelling);
  }

  /** All but Flyway's own, each after those that it refers to. */
  static List<Table> allOf(Connection connection) throws SQLException {
    Map<String, List<String>> parents = new TreeMap<>();
    for (String name : names(connection)) {
      if (!name.equals(HISTORY)) {
        parents.put(name, parents(connection, name));
      }
    }
    List<Table> ordered = new ArrayList<>();
    while (!parents.isEmpty()) {
      String next =
          parents.entrySet().stream()
              .filter(table -> table.getValue().stream().noneMatch(parents::containsKey))
              .findFirst()
              .orElseThrow(() -> new SQLException("its tables refer to each other in a circle"))
              .getKey();
      parents.remove(next);
      ordered.add(new Table(next, columns(connection, next)));
    }
    return ordered;
  }

  /** A server that has only been started leaves nothing that matters. */
  static boolean holdData(Connection connection) throws SQLException {
    for (Table table : allOf(connection)) {
      if (!table.name().equals("vault_check") && table.count(connection) > 0) {
        return true;
      }
    }
    return false;
  }

  static List<String> names(Connection connection) throws SQLException {
    List<String> names = new ArrayList<>();
    String schema = connection.getSchema();
    try (ResultSet tables =
        connection.getMetaData().getTables(null, null, "%", new String[] {"TABLE"})) {
      while (tables.next()) {
        if (tables.getString("TABLE_SCHEM").equals(schema)) {
          names.add(tables.getString("TABLE_NAME"));
        }
      }
    }
    return names;
  }

  long count(Connection connection) throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet count = statement.executeQuery("SELECT COUNT(*) FROM " + sql())) {
      return count.next() ? count.getLong(1) : 0;
    }
  }

  private static List<String> parents(Connection connection, String table) throws SQLException {
    List<String> parents = new ArrayList<>();
    DatabaseMetaData catalogue = connection.getMetaData();
    try (ResultSet keys = catalogue.getImportedKeys(null, connection.getSchema(), table)) {
      while (keys.next()) {
        parents.add(keys.getString("PKTABLE_NAME"));
      }
    }
    parents.removeIf(table::equals);
    return parents;
  }

  private static List<Column> columns(Connection connection, String table) throws SQLException {
    List<Column> columns = new ArrayList<>();
    try (Statement statement = connection.createStatement();
        ResultSet none = statement.executeQuery("SELECT * FROM " + quoted(table) + " LIMIT 0")) {
      ResultSetMetaData shape = none.getMetaData();
      for (int column = 1; column <= shape.getColumnCount(); column++) {
        columns.add(new Column(shape.getColumnName(column), shape.getColumnType(column)));
      }
    }
    return columns;
  }

  private static String quoted(String name) {
    return '"' + name.replace("\"", "\"\"") + '"';
  }
}
