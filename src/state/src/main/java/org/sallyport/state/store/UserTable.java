package org.sallyport.state.store;

import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import org.hibernate.SessionFactory;
import org.hibernate.StatelessSession;
import org.sallyport.core.identity.Impi;

/**
 * A table with a row for each user. A change is committed when its call returns, and a fault of the
 * database is an {@link Unavailable}.
 */
public final class UserTable {
  private final EntityManagerFactory factory;
  private final Availability availability;

  /**
   * Those who may have a row. That of any other is inserted without a look at the database. If that
   * guess is ever wrong, the write fails and the next one looks.
   */
  private final Set<Impi> users = ConcurrentHashMap.newKeySet();

  /** An entity of such a table. */
  public interface Row {
    /** Whether it has no entry in any other table. */
    boolean isSingle();
  }

  public UserTable(EntityManagerFactory factory, Availability availability) {
    this.factory = factory;
    this.availability = availability;
  }

  /** The user's row has been read. */
  public void found(Impi impi) {
    users.add(impi);
  }

  public void save(Impi impi, Row row) {
    if (users.add(impi) && row.isSingle()) {
      availability.attempt(() -> insert(row));
    } else {
      change(entities -> entities.merge(row));
    }
  }

  public void delete(Impi impi, Consumer<EntityManager> deletion) {
    change(
        entities -> {
          deletion.accept(entities);
          return impi;
        });
    users.remove(impi);
  }

  public <T> T read(Function<EntityManager, T> work) {
    return availability.attempt(() -> UnitOfWork.read(factory, work));
  }

  public <T> T change(Function<EntityManager, T> work) {
    return availability.attempt(() -> UnitOfWork.commit(factory, work));
  }

  /**
   * One statement commits itself. A persistence context and a transaction would double its cost.
   */
  private Object insert(Row row) {
    try (StatelessSession session = factory.unwrap(SessionFactory.class).openStatelessSession()) {
      return session.insert(row);
    }
  }
}
