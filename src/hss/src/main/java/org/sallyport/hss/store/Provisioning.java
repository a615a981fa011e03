package org.sallyport.hss.store;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.sallyport.core.aka.Sqn;
import org.sallyport.core.identity.Imsi;
import org.sallyport.cx.Rtr;
import org.sallyport.cx.UserProfile;
import org.sallyport.hss.subscriber.Batch;
import org.sallyport.hss.subscriber.Identities;
import org.sallyport.hss.subscriber.ImportReport;
import org.sallyport.hss.subscriber.ImportStatus;
import org.sallyport.hss.subscriber.ImportStatus.Stage;
import org.sallyport.hss.subscriber.RowError;
import org.sallyport.hss.subscriber.SubscriberSummary;
import org.sallyport.hss.subscriber.Subscription;
import org.sallyport.state.store.Sealer;

/** Adds, changes and removes subscribers, one whole batch at a time or not at all. */
public final class Provisioning {
  /** Told, once the change is durable, of a registration that may not go on as it is. */
  public interface RtrSender {
    void terminate(ScscfAssignment server, Rtr request);

    /**
     * Notes whom to tell while the row still says so. Run the result once the change is durable.
     */
    default Runnable prepare(SubscriberRow row, String domain, Rtr.Cause cause, String info) {
      Optional<ScscfAssignment> server = row.registration().assignment();
      List<Rtr> requests =
          row.servedImpis(domain).stream()
              .map(impi -> new Rtr(impi, List.of(), cause, Optional.of(info)))
              .toList();
      return () ->
          server.ifPresent(scscf -> requests.forEach(request -> terminate(scscf, request)));
    }
  }

  private static final int CHUNK = 500;
  private static final int PAGE = 2000;
  private static final int NAME_HASH_MASK = (1 << 25) - 1;

  /** Up to this many rows, looking each name up is quicker than reading the whole table. */
  private static final int FEW = 50;

  private final SubscriberStore store;
  private final RtrSender rtrSender;
  private final String domain;

  public Provisioning(SubscriberStore store, RtrSender rtrSender) {
    this.store = store;
    this.rtrSender = rtrSender;
    this.domain = store.domain();
  }

  /**
   * Adds the new subscribers and updates the known ones. The others stay as they are.
   *
   * @param progress told at each stage, and after each chunk of rows
   */
  public synchronized ImportReport apply(
      Batch batch, boolean dryRun, Consumer<ImportStatus> progress) {
    if (!batch.errors().isEmpty()) {
      return ImportReport.refused(batch.errors());
    }
    progress.accept(new ImportStatus(Stage.COMPARING, 0, 0));
    List<Subscription> given = batch.subscriptions();
    ImportPlan plan =
        new ImportPlan(given, store.read(rows -> concerned(rows, given)), store.sealer(), domain);
    if (!plan.errors.isEmpty()) {
      return ImportReport.refused(plan.errors);
    }
    int changed = plan.added.size() + plan.updated.size();
    if (!dryRun) {
      AtomicInteger done = new AtomicInteger();
      IntConsumer stored =
          rows -> progress.accept(new ImportStatus(Stage.STORING, done.addAndGet(rows), changed));
      List<Runnable> terminations =
          store.write(
              rows -> {
                // Only here, since for one row a batch costs more than it saves.
                rows.entities.setProperty("hibernate.jdbc.batch_size", CHUNK);
                stored.accept(0);
                List<Runnable> rtrs = update(rows, plan, stored);
                add(rows, plan.added, stored);
                progress.accept(new ImportStatus(Stage.COMMITTING, 0, 0));
                return rtrs;
              });
      terminations.forEach(Runnable::run);
    }
    return new ImportReport(
        batch.format(),
        plan.added.size(),
        plan.updated.size(),
        given.size() - changed,
        List.of(),
        batch.ignoredColumns(),
        Stream.concat(plan.notes(dryRun).stream(), batch.notes().stream()).toList());
  }

  /**
   * Stores a batch of one, unless it would replace a subscriber by mistake, or bring a removed one
   * back.
   */
  public synchronized ImportReport applyOne(Batch one, boolean isNew) {
    for (Subscription given : one.subscriptions()) {
      if (store.read(rows -> rows.byImsi(given.identities().imsi())).isPresent() == isNew) {
        return ImportReport.refused(
            List.of(
                isNew
                    ? new RowError(
                        given.place(),
                        "imsi",
                        "there is a subscriber with this IMSI already",
                        "Edit that one")
                    : new RowError(
                        given.place(), "imsi", "the subscriber has been removed", "Add it again")));
      }
    }
    return apply(one, false, progress -> {});
  }

  /** Empty if there is none of that name. */
  public Optional<Subscription> withoutSecrets(String who) {
    return store.read(rows -> rows.byAnyName(who).map(row -> row.subscription(Optional.empty())));
  }

  /** All subscribers, in order of IMSI. */
  public List<Subscription> export(boolean withKeys) {
    Optional<Sealer> sealer = withKeys ? Optional.of(store.sealer()) : Optional.empty();
    return store.read(Provisioning::everyRow).values().stream()
        .map(row -> row.subscription(sealer))
        .sorted(Comparator.comparing(one -> one.identities().imsi().digits()))
        .toList();
  }

  /** Returns the subscriber as it was, or empty if there is none of that name. */
  public synchronized Optional<SubscriberSummary> remove(String who) {
    Optional<SubscriberRow> removed =
        store.write(
            rows -> {
              Optional<SubscriberRow> found = rows.byAnyName(who);
              found.ifPresent(
                  row -> {
                    rows.entities.merge(new RetiredSqn(row.identities().imsi(), row.sqn()));
                    CriteriaProvisioning.put(
                        rows, row.identities().imsi().digits(), Optional.empty());
                    rows.entities.remove(row);
                  });
              return found;
            });
    removed
        .map(
            row ->
                rtrSender.prepare(
                    row, domain, Rtr.Cause.PERMANENT_TERMINATION, "Subscription removed"))
        .ifPresent(Runnable::run);
    return removed.map(row -> row.summary(domain));
  }

  /** Returns the subscriber as it is now, or empty if there is none of that name. */
  public synchronized Optional<SubscriberSummary> setBarred(String who, boolean barred) {
    List<Runnable> terminations = new ArrayList<>();
    Optional<SubscriberSummary> changed =
        store.write(
            rows -> {
              Optional<SubscriberRow> found = rows.byAnyName(who);
              found.ifPresent(row -> row.setBarred(barred));
              found
                  .filter(any -> barred)
                  .ifPresent(
                      row -> {
                        terminations.add(
                            rtrSender.prepare(
                                row, domain, Rtr.Cause.PERMANENT_TERMINATION, "Subscriber barred"));
                        row.registration().clear();
                      });
              return found.map(row -> row.summary(domain));
            });
    terminations.forEach(Runnable::run);
    return changed;
  }

  /** At least the stored subscribers that share a name with the batch. */
  private Map<Imsi, SubscriberRow> concerned(SubscriberQueries rows, List<Subscription> batch) {
    if (batch.size() > FEW) {
      return sharingNames(rows, batch);
    }
    Map<Imsi, SubscriberRow> found = new HashMap<>();
    Consumer<SubscriberRow> keep = row -> found.put(row.identities().imsi(), row);
    for (Subscription given : batch) {
      UserProfile names = given.identities().profile(domain);
      rows.byImpi(names.impi()).ifPresent(keep);
      rows.byImpi(given.identities().imsi().impi(domain)).ifPresent(keep);
      names.implicitSet().forEach(name -> rows.allByImpu(name.impu()).forEach(keep));
    }
    return found;
  }

  /**
   * Reads the table in pages, so that the heap needed depends on the batch and not on the table.
   * Names are compared by their hashes, which keeps a few rows too many.
   */
  private Map<Imsi, SubscriberRow> sharingNames(SubscriberQueries rows, List<Subscription> batch) {
    BitSet wanted = new BitSet();
    batch.forEach(given -> nameHashes(given.identities()).forEach(wanted::set));
    Map<Imsi, SubscriberRow> found = new HashMap<>();
    for (String after = ""; ; ) {
      List<SubscriberRow> page =
          rows.entities
              .createQuery(
                  "select s from SubscriberRow s where s.imsi > :after order by s.imsi",
                  SubscriberRow.class)
              .setParameter("after", after)
              .setHint("org.hibernate.readOnly", true)
              .setMaxResults(PAGE)
              .getResultList();
      rows.entities.clear();
      for (SubscriberRow row : page) {
        Identities names = row.identities();
        after = names.imsi().digits();
        if (nameHashes(names).anyMatch(wanted::get)) {
          found.put(names.imsi(), row);
        }
      }
      if (page.size() < PAGE) {
        return found;
      }
    }
  }

  private IntStream nameHashes(Identities names) {
    return names.claims(domain).stream()
        .mapToInt(claim -> claim.name().hashCode() & NAME_HASH_MASK);
  }

  private static Map<Imsi, SubscriberRow> everyRow(SubscriberQueries rows) {
    return rows
        .entities
        .createQuery("select s from SubscriberRow s", SubscriberRow.class)
        .setHint("org.hibernate.readOnly", true)
        .getResultList()
        .stream()
        .collect(Collectors.toMap(row -> row.identities().imsi(), row -> row));
  }

  /** Rows are read again under lock, because a MAR may have moved an SQN since the comparison. */
  private List<Runnable> update(SubscriberQueries rows, ImportPlan plan, IntConsumer stored) {
    List<Runnable> terminations = new ArrayList<>();
    Consumer<SubscriberRow> deregister =
        row -> {
          terminations.add(
              rtrSender.prepare(row, domain, Rtr.Cause.SERVER_CHANGE, "Identities changed"));
          row.registration().clear();
        };
    Set<Imsi> releasingIdentities = plan.releasingIdentities();
    List<Subscription> first =
        plan.updated.stream()
            .filter(one -> releasingIdentities.contains(one.identities().imsi()))
            .toList();
    for (List<Subscription> chunk : chunks(first)) {
      change(
          rows,
          chunk,
          (row, given) -> {
            deregister.accept(row);
            row.dropNames();
          });
    }
    for (List<Subscription> chunk : chunks(plan.updated)) {
      change(
          rows,
          chunk,
          (row, given) -> {
            if (!row.identities().equals(given.identities())
                && !releasingIdentities.contains(given.identities().imsi())) {
              deregister.accept(row);
            }
            row.provision(given, store.sealer(), domain);
          });
      stored.accept(chunk.size());
    }
    return terminations;
  }

  private void add(SubscriberQueries rows, List<Subscription> added, IntConsumer stored) {
    Map<String, Sqn> retired =
        rows
            .entities
            .createQuery("select r from RetiredSqn r", RetiredSqn.class)
            .getResultList()
            .stream()
            .collect(Collectors.toMap(RetiredSqn::imsi, RetiredSqn::sqn));
    Optional<String> criteriaOwner = rows.defaultOwner();
    for (List<Subscription> chunk : chunks(added)) {
      for (Subscription given : chunk) {
        Imsi imsi = given.identities().imsi();
        SubscriberRow row = new SubscriberRow(imsi, retired.getOrDefault(imsi.digits(), Sqn.ZERO));
        row.provision(given, store.sealer(), domain);
        row.takeCriteriaOf(criteriaOwner);
        rows.entities.persist(row);
      }
      flush(rows);
      stored.accept(chunk.size());
    }
  }

  private static void change(
      SubscriberQueries rows,
      List<Subscription> chunk,
      BiConsumer<SubscriberRow, Subscription> change) {
    Map<String, Subscription> byImsi =
        chunk.stream().collect(Collectors.toMap(s -> s.identities().imsi().digits(), s -> s));
    for (SubscriberRow row : rows.byImsis(List.copyOf(byImsi.keySet()))) {
      change.accept(row, Objects.requireNonNull(byImsi.get(row.identities().imsi().digits())));
    }
    flush(rows);
  }

  private static void flush(SubscriberQueries rows) {
    rows.entities.flush();
    rows.entities.clear();
  }

  private static List<List<Subscription>> chunks(List<Subscription> all) {
    return IntStream.iterate(0, from -> from < all.size(), from -> from + CHUNK)
        .mapToObj(from -> all.subList(from, Math.min(from + CHUNK, all.size())))
        .toList();
  }
}
