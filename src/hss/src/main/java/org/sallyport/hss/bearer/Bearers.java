package org.sallyport.hss.bearer;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import org.sallyport.core.identity.Imsi;
import org.sallyport.cx.BearerAddress;
import org.sallyport.hss.store.SubscriberQueries;
import org.sallyport.hss.store.SubscriberRow;
import org.sallyport.hss.store.SubscriberStore;
import org.sallyport.hss.subscriber.Bearer;
import org.sallyport.hss.subscriber.Gateway;

/**
 * Binds addresses to subscribers (TR 33.978 6.2.1). Each change is on disk when its method returns.
 * One runs at a time, so that no two subscribers can come by the same address.
 */
public final class Bearers {
  /** What became of a gateway's report. */
  public enum Outcome {
    RECORDED,
    UNKNOWN_SUBSCRIBER,
    /** It is about another bearer than the stored one. */
    OUTDATED
  }

  /**
   * @param deregistered completes when the S-CSCFs have ended what rested on the addresses that
   *     were given up, or have had their time to
   */
  public record Change(Outcome outcome, CompletableFuture<Void> deregistered) {}

  private static final int CHUNK = 500;

  private final SubscriberStore store;
  private final BearerLossRtrSender rtrSender;

  public Bearers(SubscriberStore store, BearerLossRtrSender rtrSender) {
    this.store = store;
    this.rtrSender = rtrSender;
  }

  /** Whoever had the address loses it, even to somebody whom we do not know. */
  public Change start(AccountingUser accountingUser, Bearer bearer) {
    return change(
        (rows, touched) -> {
          Optional<SubscriberRow> user = accountingUser.find(rows);
          bind(rows, user, bearer, touched);
          return user.isPresent() ? Outcome.RECORDED : Outcome.UNKNOWN_SUBSCRIBER;
        });
  }

  /** It makes no binding, since one that was delayed past its STOP would revive the address. */
  public Change update(AccountingUser accountingUser, Bearer bearer) {
    return withStored(
        accountingUser,
        bearer,
        stored -> stored.isSameSession(bearer) || bearer.address().includes(stored.address()),
        (rows, row, touched) -> {
          // An update may name one family only, which does not give up the other.
          if (row.bearer().filter(held -> held.address().includes(bearer.address())).isEmpty()) {
            bind(rows, Optional.of(row), bearer, touched);
          }
        });
  }

  public Change stop(AccountingUser accountingUser, Bearer bearer) {
    BearerAddress address = bearer.address();
    return withStored(
        accountingUser,
        bearer,
        stored -> stored.address().includes(address) || address.includes(stored.address()),
        (rows, row, touched) -> {
          row.unbind();
          touched.add(row);
        });
  }

  /** The gateway has started or is stopping, so none of its bearers is left. */
  public synchronized void release(Gateway gateway) {
    List<Imsi> holders = store.read(rows -> rows.bearers().behind(gateway));
    // In pieces, so that no subscriber's row is locked for long.
    for (int from = 0; from < holders.size(); from += CHUNK) {
      List<Imsi> chunk = holders.subList(from, Math.min(from + CHUNK, holders.size()));
      store.write(
          rows -> {
            chunk.forEach(imsi -> rows.byImsi(imsi).ifPresent(SubscriberRow::unbind));
            return true;
          });
    }
    rtrSender.sweep();
  }

  private interface Action {
    void apply(SubscriberQueries rows, SubscriberRow row, List<SubscriberRow> touched);
  }

  private Change withStored(
      AccountingUser accountingUser, Bearer bearer, Predicate<Bearer> matches, Action action) {
    return change(
        (rows, touched) -> {
          Optional<SubscriberRow> user =
              accountingUser.isNamed() ? accountingUser.find(rows) : bySession(rows, bearer);
          if (user.isEmpty()) {
            return Outcome.UNKNOWN_SUBSCRIBER;
          }
          if (user.get().bearer().filter(matches).isEmpty()) {
            return Outcome.OUTDATED;
          }
          action.apply(rows, user.get(), touched);
          return Outcome.RECORDED;
        });
  }

  private static Optional<SubscriberRow> bySession(SubscriberQueries rows, Bearer bearer) {
    return rows.bearers().overlapping(bearer.address()).stream()
        .filter(row -> row.bearer().filter(bearer::isSameSession).isPresent())
        .findFirst();
  }

  private static void bind(
      SubscriberQueries rows,
      Optional<SubscriberRow> user,
      Bearer bearer,
      List<SubscriberRow> touched) {
    for (SubscriberRow other : rows.bearers().overlapping(bearer.address())) {
      if (user.filter(other::equals).isEmpty()) {
        other.unbind();
        touched.add(other);
      }
    }
    user.ifPresent(
        row -> {
          row.bind(bearer);
          touched.add(row);
        });
  }

  private synchronized Change change(
      BiFunction<SubscriberQueries, List<SubscriberRow>, Outcome> work) {
    List<SubscriberRow> touched = new ArrayList<>();
    Outcome outcome = store.write(rows -> work.apply(rows, touched));
    List<Imsi> pending =
        touched.stream()
            .filter(row -> row.registration().isRtrPending())
            .map(row -> row.identities().imsi())
            .toList();
    return new Change(outcome, rtrSender.start(pending));
  }
}
