package org.sallyport.state.store;

import jakarta.persistence.EntityManager;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;

/**
 * Keeps a node that has lost its pair's lease from changing the P-CSCF's rows. Each of their
 * transactions first takes a shared lock, and then checks the epoch. A new holder changes the
 * epoch, and then ends whoever has that lock.
 */
public final class WriteFence {
  private static final String KEYS = "hashtext(current_schema()), hashtext('pair ' || ?)";
  private static final String HOLDERS =
      """
      SELECT pid FROM pg_locks WHERE locktype = 'advisory' AND objsubid = 2
        AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
        AND classid = hashtext(current_schema())::oid AND objid = hashtext('pair ' || ?)::oid""";
  private static final long SHUT = -1;

  private final String address;
  private volatile long epoch = SHUT;

  public WriteFence(String address) {
    this.address = address;
  }

  /**
   * Call it once the lease shows this epoch. On return, no transaction of an earlier one is left.
   */
  public void open(long held, Connection connection) throws SQLException {
    try (PreparedStatement end =
            connection.prepareStatement(
                "SELECT count(pg_terminate_backend(pid)) FROM (" + HOLDERS + ") AS holders");
        PreparedStatement await =
            connection.prepareStatement("SELECT pg_advisory_xact_lock(" + KEYS + ")")) {
      for (PreparedStatement statement : List.of(end, await)) {
        statement.setString(1, address);
        statement.execute();
      }
    }
    epoch = held;
  }

  public void shut() {
    epoch = SHUT;
  }

  /** Two statements, since one would read the epoch as it was before the lock. */
  void pass(EntityManager entities) {
    entities
        .createNativeQuery("SELECT 1 FROM pg_advisory_xact_lock_shared(" + KEYS + ")")
        .setParameter(1, address)
        .getResultList();
    if (entities
        .createNativeQuery("SELECT 1 FROM pair_lease WHERE address = ? AND epoch = ?")
        .setParameter(1, address)
        .setParameter(2, epoch)
        .getResultList()
        .isEmpty()) {
      throw new Unavailable("This node does not serve for its pair any more.", null);
    }
  }
}
