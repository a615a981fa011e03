package org.sallyport.state.store;

import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.EntityTransaction;
import java.util.function.Function;

/** Runs work in a persistence context of its own, from a resource-local unit. */
public final class UnitOfWork {
  private UnitOfWork() {}

  /** Without a transaction. */
  public static <T> T read(EntityManagerFactory factory, Function<EntityManager, T> work) {
    try (EntityManager entities = factory.createEntityManager()) {
      return work.apply(entities);
    }
  }

  /** In one transaction, which is rolled back if the work fails. */
  public static <T> T commit(EntityManagerFactory factory, Function<EntityManager, T> work) {
    try (EntityManager entities = factory.createEntityManager()) {
      EntityTransaction transaction = entities.getTransaction();
      try {
        transaction.begin();
        T result = work.apply(entities);
        transaction.commit();
        return result;
      } finally {
        if (transaction.isActive()) {
          transaction.rollback();
        }
      }
    }
  }
}
