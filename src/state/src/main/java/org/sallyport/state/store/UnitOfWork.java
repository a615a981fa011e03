package org.sallyport.state.store;

import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.EntityTransaction;
import java.util.Optional;
import java.util.function.Function;
import org.hibernate.SessionFactory;
import org.hibernate.StatelessSession;

/**
 * Runs each piece of work in a persistence context of its own, from a resource-local unit. A fault
 * of the database is an {@link Unavailable}.
 */
public final class UnitOfWork {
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
