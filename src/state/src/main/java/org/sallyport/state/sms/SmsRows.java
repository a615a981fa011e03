package org.sallyport.state.sms;

import jakarta.persistence.TypedQuery;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.sallyport.core.concurrent.Sync;
import org.sallyport.core.sms.SmsStore;
import org.sallyport.core.sms.StoredSms;
import org.sallyport.state.store.Sealer;
import org.sallyport.state.store.UnitOfWork;

/** The table of short messages. */
public record SmsRows(UnitOfWork unit, Sealer sealer, Sync syncer) implements SmsStore {
  public static final int MAX_PAGE = 10_000;
  static final int MAX_DELETED_AT_ONCE = 1000;

  private static final String PENDING = "m.nextTryMs >= 0";

  @Override
  public void add(List<StoredSms> messages) {
    unit.commit(
        entities -> {
          messages.forEach(one -> entities.persist(new SmsRow(one, sealer)));
          return true;
        });
  }

  @Override
  public boolean move(StoredSms known, StoredSms.Progress next, List<StoredSms> reports) {
    String times =
        next.state().isPending() ? "m.nextTryMs = :at" : "m.nextTryMs = NULL, m.endedMs = :at";
    return unit.commit(
        entities -> {
          int changed =
              entities
                  .createQuery(
                      "UPDATE SmsRow m SET m.state = :state, m.attempts = :attempts, m.callId = :call, m.detail = :detail, "
                          + times
                          + " WHERE m.id = :id AND m.state = :was AND m.attempts = :tried")
                  .setParameter("state", next.state().name())
                  .setParameter("attempts", next.attempts())
                  .setParameter("call", next.callId())
                  .setParameter("detail", next.detail())
                  .setParameter("at", next.at().toEpochMilli())
                  .setParameter("id", known.id())
                  .setParameter("was", known.progress().state().name())
                  .setParameter("tried", known.progress().attempts())
                  .executeUpdate();
          if (changed == 1) {
            reports.forEach(one -> entities.persist(new SmsRow(one, sealer)));
          }
          return changed == 1;
        });
  }

  @Override
  public void postpone(String recipient, Instant now, Instant until, String why) {
    unit.commit(
        entities ->
            entities
                .createQuery(
                    "UPDATE SmsRow m SET m.nextTryMs = CASE WHEN m.validUntilMs < :until THEN m.validUntilMs ELSE :until END, m.detail = :why WHERE m.recipient = :recipient AND m.state = 'WAITING' AND m.nextTryMs <= :now AND "
                        + PENDING)
                .setParameter("now", now.toEpochMilli())
                .setParameter("until", until.toEpochMilli())
                .setParameter("why", why)
                .setParameter("recipient", recipient)
                .executeUpdate());
  }

  @Override
  public List<StoredSms> pending(String recipient) {
    return select("m.recipient = :who AND " + PENDING, Map.of("who", recipient), Integer.MAX_VALUE)
        .stream()
        .sorted(Comparator.comparingLong(StoredSms::id))
        .toList();
  }

  @Override
  public List<StoredSms> submitted(String sender, int reference, long fromId) {
    return select(
        "m.sender = :who AND m.id >= :id AND m.reference = :reference",
        Map.of("who", sender, "id", fromId, "reference", reference),
        Integer.MAX_VALUE);
  }

  @Override
  public List<String> due(Instant before, int limit) {
    return unit.read(
        entities ->
            entities
                .createQuery(
                    "SELECT DISTINCT m.recipient FROM SmsRow m WHERE m.nextTryMs < :now AND "
                        + PENDING,
                    String.class)
                .setParameter("now", before.toEpochMilli())
                .setMaxResults(limit)
                .getResultList());
  }

  @Override
  public long pendingCount() {
    return number("SELECT COUNT(m) FROM SmsRow m WHERE " + PENDING);
  }

  @Override
  public long lastId() {
    return number("SELECT COALESCE(MAX(m.id), 0) FROM SmsRow m");
  }

  @Override
  public void sync() {
    syncer.await();
  }

  /**
   * Newest first, without status reports.
   *
   * @param numbers those from or to one of these; none for all
   */
  public List<StoredSms> latest(List<String> numbers, long beforeId, int limit) {
    String rest = "m.id < :id AND m.sender <> '' ORDER BY m.id DESC";
    if (numbers.isEmpty()) {
      return select(rest, Map.of("id", beforeId), limit);
    }
    Map<Long, StoredSms> found = new TreeMap<>(Comparator.reverseOrder());
    for (String column : List.of("m.sender", "m.recipient")) {
      numbers.forEach(
          number ->
              select(column + " = :who AND " + rest, Map.of("who", number, "id", beforeId), limit)
                  .forEach(one -> found.put(one.id(), one)));
    }
    return found.values().stream().limit(limit).toList();
  }

  /**
   * Deletes the ended messages that were submitted before the given time, or are beyond the most.
   */
  public void trim(Instant oldest, long most) {
    long surplus = number("SELECT COUNT(m) FROM SmsRow m") - most;
    while (!Thread.currentThread().isInterrupted()) {
      List<StoredSms> first = select("m.endedMs >= 0 ORDER BY m.id", Map.of(), MAX_DELETED_AT_ONCE);
      long old = first.stream().filter(one -> one.submitted().isBefore(oldest)).count();
      List<Long> ids = first.stream().limit(Math.max(old, surplus)).map(StoredSms::id).toList();
      if (ids.isEmpty()) {
        return;
      }
      unit.commit(
          entities ->
              entities
                  .createQuery("DELETE FROM SmsRow m WHERE m.id IN :ids")
                  .setParameter("ids", ids)
                  .executeUpdate());
      surplus -= ids.size();
    }
  }

  private long number(String query) {
    return unit.read(entities -> entities.createQuery(query, Long.class).getSingleResult());
  }

  private List<StoredSms> select(String condition, Map<String, Object> parameters, int limit) {
    return unit.read(
        entities -> {
          TypedQuery<SmsRow> query =
              entities.createQuery("SELECT m FROM SmsRow m WHERE " + condition, SmsRow.class);
          parameters.forEach(query::setParameter);
          if (limit < Integer.MAX_VALUE) {
            query.setMaxResults(limit);
          }
          return query.getResultList().stream().map(row -> row.read(sealer)).toList();
        });
  }
}
