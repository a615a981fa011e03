package org.sallyport.state.call;

import jakarta.persistence.EntityManager;
import jakarta.persistence.FlushModeType;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.sallyport.core.call.CallKey;
import org.sallyport.core.call.CallRecord;
import org.sallyport.core.call.CallStore;
import org.sallyport.core.call.StoredCall;
import org.sallyport.core.concurrent.Sync;
import org.sallyport.core.policy.PolicySessionKey;
import org.sallyport.core.policy.StoredPolicySession;
import org.sallyport.core.time.TimeSource;
import org.sallyport.state.store.UnitOfWork;

/** This node's calls and policy sessions, in the database. */
public final class CallRows implements CallStore, AutoCloseable {
  private final UnitOfWork unit;
  private final String node;
  private final CallWriter writer;

  /** The keys that may have a row. Any other is inserted without a look at the database. */
  private final Set<Object> written = ConcurrentHashMap.newKeySet();

  /**
   * @param sync makes what is committed durable
   */
  public CallRows(UnitOfWork unit, Sync sync, String node, TimeSource time) {
    this.unit = unit;
    this.node = node;
    writer = new CallWriter(unit, sync, time.newScheduler("call-store"));
  }

  @Override
  public List<StoredCall> calls() {
    List<StoredCall> all =
        read(
            "SELECT c FROM CallRow c JOIN FETCH c.legs WHERE c.endedMs IS NULL AND c.node = :node",
            CallRow.class,
            CallRow::read);
    all.forEach(call -> written.add(call.record().key()));
    return all;
  }

  @Override
  public List<StoredPolicySession> policySessions() {
    List<StoredPolicySession> all =
        read(
            "SELECT s FROM PolicySessionRow s WHERE s.node = :node",
            PolicySessionRow.class,
            PolicySessionRow::read);
    all.forEach(stored -> written.add(stored.session().key()));
    return all;
  }

  private <R, T> List<T> read(String query, Class<R> type, Function<R, T> reader) {
    return unit.read(
        entities ->
            entities.createQuery(query, type).setParameter("node", node).getResultList().stream()
                .map(reader)
                .toList());
  }

  @Override
  public CompletableFuture<Void> save(StoredCall call) {
    CallKey key = call.record().key();
    return writer.write(
        key,
        (entities, isRepeat) ->
            put(entities, new CallRow(node, call), !written.add(key) || isRepeat),
        true);
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // The writer tries until it is stored.
  public void finish(CallRecord record) {
    writer.write(
        record.key(),
        (entities, isRepeat) ->
            put(
                entities,
                new CallRow(node, new StoredCall(record, List.of())),
                written.remove(record.key()) || isRepeat),
        false);
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // The writer tries until it is stored.
  public void save(StoredPolicySession stored) {
    PolicySessionKey key = stored.session().key();
    writer.write(
        key,
        (entities, isRepeat) ->
            put(entities, new PolicySessionRow(node, stored), !written.add(key) || isRepeat),
        false);
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // The writer tries until it is stored.
  public void delete(PolicySessionKey key) {
    writer.write(
        key,
        (entities, isRepeat) -> {
          if (written.remove(key) || isRepeat) {
            entities
                .createNativeQuery("DELETE FROM policy_session WHERE session_key = ?")
                .setParameter(1, key.text())
                .setFlushMode(FlushModeType.COMMIT)
                .executeUpdate();
          }
        },
        false);
  }

  private static void put(EntityManager entities, Object row, boolean mayExist) {
    if (mayExist) {
      entities.merge(row);
    } else {
      entities.persist(row);
    }
  }

  @Override
  public void close() {
    writer.close();
  }
}
