package org.sallyport.state.store;

import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.sallyport.core.identity.ContactKey;

/** A table with a row for each contact. A change is committed when its call returns. */
public final class UserTable {
  private final UnitOfWork unit;

  /**
   * Those who may have a row. That of any other is inserted without a look at the database. If that
   * guess is ever wrong, the write fails and the next one looks.
   */
  private final Set<ContactKey> known = ConcurrentHashMap.newKeySet();

  /** An entity of such a table. */
  public interface Row {
    /** Whether it has no entry in any other table. */
    boolean isSingle();
  }

  public UserTable(UnitOfWork unit) {
    this.unit = unit;
  }

  /** The contact's row has been read. */
  public void found(ContactKey key) {
    known.add(key);
  }

  public void save(ContactKey key, Row row) {
    if (known.add(key) && row.isSingle()) {
      unit.insert(row);
    } else {
      unit.commit(entities -> entities.merge(row));
    }
  }

  /** With more work in the same transaction, which sees the row. */
  public void save(ContactKey key, Row row, Consumer<EntityManager> more) {
    boolean isNew = known.add(key);
    unit.commit(
        entities -> {
          if (isNew) {
            entities.persist(row);
          } else {
            entities.merge(row);
          }
          entities.flush();
          more.accept(entities);
          return row;
        });
  }

  /** In one transaction. */
  public void delete(List<ContactKey> keys, BiConsumer<EntityManager, ContactKey> deletion) {
    if (!keys.isEmpty()) {
      unit.commit(
          entities -> {
            keys.forEach(key -> deletion.accept(entities, key));
            return keys;
          });
      keys.forEach(known::remove);
    }
  }
}
