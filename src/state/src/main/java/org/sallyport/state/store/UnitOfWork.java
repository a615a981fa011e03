package org.sallyport.state.store;

import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.EntityTransaction;
import jakarta.persistence.TypedQuery;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.hibernate.SessionFactory;
import org.hibernate.StatelessSession;

/**
 * Runs each piece of work in a persistence context of its own, from a resource-local unit. A fault
 * of the database is an {@link Unavailable}.
 */
public final class UnitOfWork {
  static final int KEYS_PER_RANGE = 250;

  private final EntityManagerFactory factory;
  private final Availability availability;
  private final Optional<WriteFence> fence;

  public UnitOfWork(EntityManagerFactory factory, Availability availability) {
    this(factory, availability, Optional.empty());
  }

  /** Each transaction must pass the fence, if there is one. */
  public UnitOfWork(
      EntityManagerFactory factory, Availability availability, Optional<WriteFence> fence) {
    this.fence = fence;
    this.factory = factory;
    this.availability = availability;
  }

  /** Without a transaction. */
  public <T> T read(Function<EntityManager, T> work) {
    return availability.attempt(
        () -> {
          try (EntityManager entities = factory.createEntityManager()) {
            return work.apply(entities);
          }
        });
  }

  /**
   * Reads a large table a range of keys at a time, since a persistence context keeps each row that
   * it has read, and H2 writes a large result to disk.
   *
   * @param keys each once, and in the database's order
   * @param range has the parameters {@code first} and {@code last}
   */
  public <R, T> List<T> readByRanges(
      Function<EntityManager, TypedQuery<String>> keys,
      Function<EntityManager, TypedQuery<R>> range,
      Function<R, T> reader) {
    List<String> all = read(entities -> keys.apply(entities).getResultList());
    List<T> found = new ArrayList<>(all.size());
    for (int from = 0; from < all.size(); from += KEYS_PER_RANGE) {
      String first = all.get(from);
      String last = all.get(Math.min(from + KEYS_PER_RANGE, all.size()) - 1);
      found.addAll(
          read(
              entities ->
                  range
                      .apply(entities)
                      .setParameter("first", first)
                      .setParameter("last", last)
                      .getResultList()
                      .stream()
                      .map(reader)
                      .toList()));
    }
    return found;
  }

  /** In one transaction, which is rolled back if the work fails. */
  public <T> T commit(Function<EntityManager, T> work) {
    return read(
        entities -> {
          EntityTransaction transaction = entities.getTransaction();
          try {
            transaction.begin();
            fence.ifPresent(present -> present.pass(entities));
            T result = work.apply(entities);
            transaction.commit();
            return result;
          } finally {
            if (transaction.isActive()) {
              transaction.rollback();
            }
          }
        });
  }

  /**
   * One statement commits itself. A persistence context and a transaction would double its cost.
   */
  void insert(Object entity) {
    if (fence.isPresent()) {
      commit(
          entities -> {
            entities.persist(entity);
            return entity;
          });
      return;
    }
    availability.attempt(
        () -> {
          try (StatelessSession session =
              factory.unwrap(SessionFactory.class).openStatelessSession()) {
            return session.insert(entity);
          }
        });
  }
}
