package org.sallyport.state.call;

import jakarta.persistence.TypedQuery;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.sallyport.core.call.CallRecord;
import org.sallyport.core.identity.Impi;
import org.sallyport.state.store.UnitOfWork;

/** The records of ended calls, of all nodes. */
public final class CallRecords {
  public static final int MAX_PAGE = 10_000;
  static final int MAX_DELETED_AT_ONCE = 1000;

  private final UnitOfWork unit;

  /** A place in the order of the records, which is that of their ends. */
  public record Position(long endedMs, String key) {
    /** Before every call that has ended at this time or later. */
    public static Position at(Instant time) {
      return new Position(time.toEpochMilli(), "");
    }

    public static Position of(CallRecord record) {
      return new Position(record.end().orElseThrow().at().toEpochMilli(), record.key().text());
    }
  }

  public CallRecords(UnitOfWork unit) {
    this.unit = unit;
  }

  /** Oldest first. */
  public List<CallRecord> after(Position position, int limit) {
    return select(
        "c.endedMs >= :ms AND (c.endedMs > :ms OR c.callKey > :key) ORDER BY c.endedMs, c.callKey",
        Map.of("ms", position.endedMs(), "key", position.key()),
        limit);
  }

  /** Newest first. */
  public List<CallRecord> latest(int limit) {
    return select("c.endedMs >= 0 ORDER BY c.endedMs DESC, c.callKey DESC", Map.of(), limit);
  }

  /** The user's, as caller or callee, newest first. */
  public List<CallRecord> latest(Impi user, int limit) {
    return Stream.of("c.caller.impi", "c.callee.impi")
        .flatMap(
            column ->
                select(
                    column
                        + " = :impi AND c.endedMs >= 0 ORDER BY "
                        + column
                        + " DESC, c.endedMs DESC",
                    Map.of("impi", user.value()),
                    limit)
                    .stream())
        .distinct()
        .sorted(Comparator.comparingLong(record -> -Position.of(record).endedMs()))
        .limit(limit)
        .toList();
  }

  /** Deletes those that ended before the time, and then the oldest until so many are left. */
  public void trim(Instant oldest, int most) {
    long count =
        unit.read(
            entities ->
                entities
                    .createQuery("SELECT COUNT(c) FROM CallRow c", Long.class)
                    .getSingleResult());
    while (!Thread.currentThread().isInterrupted()) {
      List<CallRecord> first = after(Position.at(Instant.EPOCH), MAX_DELETED_AT_ONCE);
      long expired =
          first.stream().filter(record -> record.end().orElseThrow().at().isBefore(oldest)).count();
      List<String> keys =
          first.stream()
              .limit(Math.max(expired, count - most))
              .map(record -> record.key().text())
              .toList();
      if (keys.isEmpty()) {
        return;
      }
      unit.commit(
          entities ->
              entities
                  .createNativeQuery("DELETE FROM call_record WHERE call_key IN (:keys)")
                  .setParameter("keys", keys)
                  .executeUpdate());
      count -= keys.size();
    }
  }

  private List<CallRecord> select(String condition, Map<String, Object> parameters, int limit) {
    return unit.read(
        entities -> {
          TypedQuery<CallRow> query =
              entities.createQuery("SELECT c FROM CallRow c WHERE " + condition, CallRow.class);
          parameters.forEach(query::setParameter);
          return query.setMaxResults(Math.min(limit, MAX_PAGE)).getResultList().stream()
              .map(CallRow::record)
              .toList();
        });
  }
}
