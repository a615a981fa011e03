package org.sallyport.state.sa;

import jakarta.persistence.EntityManager;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.hibernate.Session;
import org.sallyport.core.esp.WindowEdges;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.secagree.Spi;
import org.sallyport.state.store.UnitOfWork;

/** The table replay_window, which only a pair uses, and so only PostgreSQL. */
record ReplayWindows(UnitOfWork unit, String node) {
  private static final String ALL =
      """
      SELECT p.impi, p.instance, p.xmin::text, w.spi_ps, w.first_epoch, w.edge_ps, w.edge_pc
      FROM sa_phone p LEFT JOIN replay_window w USING (node, impi, instance) WHERE p.node = ?""";

  private static final String BEGIN =
      """
      INSERT INTO replay_window AS w VALUES (?, ?, ?, ?, ?, ?, ?)
      ON CONFLICT (node, impi, instance) DO UPDATE SET spi_ps = excluded.spi_ps,
        first_epoch = excluded.first_epoch, edge_ps = excluded.edge_ps, edge_pc = excluded.edge_pc
      WHERE w.spi_ps <> excluded.spi_ps""";

  private static final String MOVE =
      """
      UPDATE replay_window w
      SET edge_ps = greatest(w.edge_ps, m.edge_ps), edge_pc = greatest(w.edge_pc, m.edge_pc)
      FROM unnest(?::text[], ?::text[], ?::bigint[], ?::bigint[], ?::bigint[])
        AS m (impi, instance, spi_ps, edge_ps, edge_pc)
      WHERE w.node = ? AND w.impi = m.impi AND w.instance = m.instance AND w.spi_ps = m.spi_ps""";

  /**
   * @param firstEpoch the one in which the set was made
   */
  record Window(Spi spiPs, long firstEpoch, WindowEdges edges) {}

  /**
   * @param version changes whenever the phone is stored, since its key is sealed anew each time
   */
  record Stored(String version, Optional<Window> window) {}

  record Moved(ContactKey contactKey, Spi spiPs, WindowEdges edges) {}

  /** For each phone of the pair. */
  Map<ContactKey, Stored> all() {
    return unit.read(entities -> entities.unwrap(Session.class).doReturningWork(this::all));
  }

  private Map<ContactKey, Stored> all(Connection connection) throws SQLException {
    Map<ContactKey, Stored> all = new HashMap<>();
    try (PreparedStatement query = connection.prepareStatement(ALL)) {
      query.setString(1, node);
      try (ResultSet row = query.executeQuery()) {
        while (row.next()) {
          long spi = row.getLong(4);
          Optional<Window> window =
              row.wasNull()
                  ? Optional.empty()
                  : Optional.of(
                      new Window(
                          new Spi(spi),
                          row.getLong(5),
                          new WindowEdges(row.getLong(6), row.getLong(7))));
          all.put(
              new ContactKey(new Impi(row.getString(1)), row.getString(2)),
              new Stored(row.getString(3), window));
        }
      }
    }
    return all;
  }

  /** In the transaction that stores the phone. It leaves the row of the same set alone. */
  void begin(EntityManager entities, ContactKey key, Window window) {
    entities
        .createNativeQuery(BEGIN)
        .setParameter(1, node)
        .setParameter(2, key.impi().value())
        .setParameter(3, key.instance())
        .setParameter(4, window.spiPs().value())
        .setParameter(5, window.firstEpoch())
        .setParameter(6, window.edges().atServerPort())
        .setParameter(7, window.edges().atClientPort())
        .executeUpdate();
  }

  /** It needs no fence: whoever has accepted a number, it has been used. */
  void move(Connection connection, List<Moved> moved) throws SQLException {
    try (PreparedStatement update = connection.prepareStatement(MOVE)) {
      update.setObject(
          1, moved.stream().map(it -> it.contactKey().impi().value()).toArray(String[]::new));
      update.setObject(
          2, moved.stream().map(it -> it.contactKey().instance()).toArray(String[]::new));
      update.setObject(3, moved.stream().mapToLong(it -> it.spiPs().value()).toArray());
      update.setObject(4, moved.stream().mapToLong(it -> it.edges().atServerPort()).toArray());
      update.setObject(5, moved.stream().mapToLong(it -> it.edges().atClientPort()).toArray());
      update.setString(6, node);
      update.executeUpdate();
    }
  }
}
