package org.sallyport.hss.store;

import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.LockModeType;
import jakarta.persistence.TypedQuery;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.sallyport.core.aka.AkaAlgorithm;
import org.sallyport.core.concurrent.Sync;
import org.sallyport.core.identity.TypedNumber;
import org.sallyport.cx.AuthData;
import org.sallyport.hss.subscriber.SubscriberPage;
import org.sallyport.hss.subscriber.SubscriberSummary;
import org.sallyport.state.store.Availability;
import org.sallyport.state.store.NulEscape;
import org.sallyport.state.store.Sealer;
import org.sallyport.state.store.UnitOfWork;

/** Transactions on the subscribers. It needs JPA, but no application server. */
public final class SubscriberStore {
  public static final int MAX_PAGE = 10_000;

  private static final String MATCHING =
      " where s.imsi like :p escape '!' or s.msisdn like :p escape '!'"
          + " or lower(s.impi) like :p escape '!' or lower(s.impu) like :p escape '!'";

  private final UnitOfWork unit;
  private final Sealer sealer;
  private final Sync sync;
  private final String domain;

  /**
   * @param factory of the resource-local unit sallyport-hss
   * @param sync makes committed work durable
   */
  public SubscriberStore(
      EntityManagerFactory factory,
      Sealer sealer,
      Availability availability,
      Sync sync,
      String domain) {
    unit = new UnitOfWork(factory, availability);
    this.sealer = sealer;
    this.sync = sync;
    this.domain = domain;
  }

  public String domain() {
    return domain;
  }

  Sealer sealer() {
    return sealer;
  }

  public Optional<AkaAlgorithm> algorithm(SubscriberRow row) {
    return row.algorithm(sealer);
  }

  public Optional<AuthData.Digest> digest(SubscriberRow row) {
    return row.digest(sealer, domain);
  }

  /** Locks nothing and stores nothing. */
  public <T> T read(Function<SubscriberQueries, T> work) {
    return unit.read(
        entities -> work.apply(new SubscriberQueries(entities, LockModeType.NONE, domain)));
  }

  /** Locks each row that the work finds, and returns only when its changes are on disk. */
  public <T> T write(Function<SubscriberQueries, T> work) {
    T result = commit(work);
    sync.await();
    return result;
  }

  /** Completes once all that is committed is on disk. */
  public CompletableFuture<Void> sync() {
    return sync.start();
  }

  /** Like {@link #write}, but a crash may lose the changes until a {@link #sync}. */
  public <T> T commit(Function<SubscriberQueries, T> work) {
    return unit.commit(
        entities ->
            work.apply(new SubscriberQueries(entities, LockModeType.PESSIMISTIC_WRITE, domain)));
  }

  /** Gives the users of that S-CSCF's node its present name, which changes with its address. */
  public void rename(ScscfAssignment scscf) {
    commit(
        rows ->
            rows.entities
                .createQuery(
                    "update SubscriberRow s set s.registration.serverName = :name"
                        + " where s.registration.serverHost = :host"
                        + " and s.registration.serverName <> :name")
                .setParameter("name", scscf.name().uri())
                .setParameter("host", scscf.node().host())
                .executeUpdate());
  }

  public long count() {
    return read(
        rows ->
            rows.entities
                .createQuery("select count(s) from SubscriberRow s", Long.class)
                .getSingleResult());
  }

  public List<SubscriberSummary> find(String who) {
    return read(rows -> rows.allByAnyName(who).stream().map(row -> row.summary(domain)).toList());
  }

  /** The IMPIs that do not show their IMSI, of the subscribers whose IMSI has these digits. */
  public List<String> ownImpis(String digits) {
    return read(
        rows ->
            rows.entities
                .createQuery(
                    "select s.impi from SubscriberRow s where s.impi is not null and s.imsi like :p",
                    String.class)
                .setParameter("p", "%" + digits + "%")
                .getResultList());
  }

  /** In IMSI order, those with the search text in a name. */
  public SubscriberPage list(String search, int offset, int limit) {
    int first = Math.max(offset, 0);
    int most = Math.max(1, Math.min(limit, MAX_PAGE));
    // Derived identities are in no column, so only a whole one can be found.
    List<SubscriberSummary> named = search.matches(".*[@:].*") ? find(search) : List.of();
    if (!named.isEmpty()) {
      return new SubscriberPage(named.stream().skip(first).limit(most).toList(), named.size());
    }
    String text = TypedNumber.plain(search).toLowerCase(Locale.ROOT).replaceFirst("^\\+", "");
    String pattern = "%" + NulEscape.withoutNul(text).replaceAll("[!%_]", "!$0") + "%";
    // Without a condition the database counts at once, and skips rows by its index.
    String from = " from SubscriberRow s" + (text.isEmpty() ? "" : MATCHING);
    return read(
        rows -> {
          TypedQuery<SubscriberRow> page =
              rows.entities.createQuery(
                  "select s" + from + " order by s.imsi", SubscriberRow.class);
          TypedQuery<Long> total = rows.entities.createQuery("select count(*)" + from, Long.class);
          if (!text.isEmpty()) {
            page.setParameter("p", pattern);
            total.setParameter("p", pattern);
          }
          List<SubscriberSummary> found =
              page.setFirstResult(first).setMaxResults(most).getResultList().stream()
                  .map(row -> row.summary(domain))
                  .toList();
          boolean whole = first == 0 && found.size() < most;
          return new SubscriberPage(found, whole ? found.size() : total.getSingleResult());
        });
  }
}
