package org.sallyport.hss.store;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.sallyport.core.registrar.Criteria;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.Ppr;
import org.sallyport.hss.subscriber.RegistrationState;

/** Changes filter criteria, and tells the S-CSCFs of those whom that concerns (TS 29.228 6.2.2). */
public final class CriteriaProvisioning {
  /** Subscribers whose rows are locked, and whose PPRs are under way, at one time. */
  private static final int CHUNK = 100;

  /** Sends a PPR. */
  @FunctionalInterface
  public interface PprSender {
    CompletableFuture<CxResult> push(ScscfAssignment server, Ppr request);
  }

  /**
   * The criteria that apply.
   *
   * @param isOwn false for the default ones
   */
  public record EffectiveCriteria(Criteria criteria, boolean isOwn) {}

  /** How many registered users have the change now, and how many could not be given it. */
  public record PushResult(int told, int missed) {
    PushResult plus(PushResult more) {
      return new PushResult(told + more.told, missed + more.missed);
    }
  }

  private record Push(ScscfAssignment server, Ppr request) {}

  private final SubscriberStore store;
  private final PprSender pprSender;

  public CriteriaProvisioning(SubscriberStore store, PprSender pprSender) {
    this.store = store;
    this.pprSender = pprSender;
  }

  public Criteria defaults() {
    return store.read(rows -> rows.criteriaOf(CriteriaRow.DEFAULT)).orElse(Criteria.NONE);
  }

  /** Empty if there is no subscriber of that name. */
  public Optional<EffectiveCriteria> of(String who) {
    return store.read(
        rows ->
            rows.byAnyName(who.strip())
                .map(row -> new EffectiveCriteria(rows.criteria(row), row.hasOwnCriteria())));
  }

  /**
   * Empty if there is no subscriber of that name.
   *
   * @param own empty to go back to the default ones
   */
  public synchronized Optional<PushResult> setOwn(String who, Optional<Criteria> own) {
    return store
        .write(rows -> rows.byAnyName(who.strip()).map(row -> giveOwn(rows, row, own)))
        .map(this::send);
  }

  /** If this breaks off, some subscribers still go by the old ones until it is repeated. */
  public synchronized PushResult setDefaults(Criteria criteria) {
    store.write(
        rows -> {
          put(rows, CriteriaRow.DEFAULT, Optional.of(criteria).filter(some -> !some.isEmpty()));
          return criteria;
        });
    PushResult pushed = new PushResult(0, 0);
    for (List<String> imsis = after("");
        !imsis.isEmpty();
        imsis = after(imsis.get(imsis.size() - 1))) {
      List<String> chunk = imsis;
      pushed = pushed.plus(send(store.write(rows -> followDefaults(rows, chunk))));
    }
    return pushed;
  }

  private List<Push> giveOwn(SubscriberQueries rows, SubscriberRow row, Optional<Criteria> own) {
    String imsi = row.identities().imsi().digits();
    put(rows, imsi, own);
    row.takeCriteriaOf(own.isPresent() ? Optional.of(imsi) : rows.defaultOwner());
    return pushes(rows, row);
  }

  /** Under each row's lock, so that a SAR either gets the new criteria or is followed by a PPR. */
  private List<Push> followDefaults(SubscriberQueries rows, List<String> imsis) {
    Optional<String> owner = rows.defaultOwner();
    List<Push> pushes = new ArrayList<>();
    for (SubscriberRow row : rows.byImsis(imsis)) {
      if (!row.hasOwnCriteria()) {
        row.takeCriteriaOf(owner);
        pushes.addAll(pushes(rows, row));
      }
    }
    return pushes;
  }

  private List<String> after(String imsi) {
    return store.read(
        rows ->
            rows.entities
                .createQuery(
                    "select s.imsi from SubscriberRow s where s.imsi > ?1 order by s.imsi",
                    String.class)
                .setParameter(1, imsi)
                .setMaxResults(CHUNK)
                .getResultList());
  }

  static void put(SubscriberQueries rows, String owner, Optional<Criteria> criteria) {
    if (criteria.isPresent()) {
      rows.entities.merge(new CriteriaRow(owner, criteria.get()));
    } else {
      Optional.ofNullable(rows.entities.find(CriteriaRow.class, owner))
          .ifPresent(rows.entities::remove);
    }
  }

  private List<Push> pushes(SubscriberQueries rows, SubscriberRow row) {
    Optional<ScscfAssignment> server = row.registration().assignment();
    if (server.isEmpty() || row.registration().state() == RegistrationState.NOT_REGISTERED) {
      return List.of();
    }
    return row.servedImpis(store.domain()).stream()
        .map(impi -> new Push(server.get(), new Ppr(impi, Optional.of(rows.profile(row, impi)))))
        .toList();
  }

  private PushResult send(List<Push> pushes) {
    List<CompletableFuture<CxResult>> answers =
        pushes.stream()
            .map(
                push ->
                    pprSender
                        .push(push.server, push.request)
                        .exceptionally(none -> CxResult.UNABLE_TO_COMPLY))
            .toList();
    // An S-CSCF that does not know the user holds nothing that could be out of date.
    List<CxResult> results =
        answers.stream()
            .map(CompletableFuture::join)
            .filter(result -> !result.equals(CxResult.USER_UNKNOWN))
            .toList();
    int told = (int) results.stream().filter(CxResult::isSuccess).count();
    return new PushResult(told, results.size() - told);
  }
}
