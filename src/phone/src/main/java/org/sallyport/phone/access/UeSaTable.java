package org.sallyport.phone.access;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.esp.SaSet;
import org.sallyport.phone.io.Flow;

/** The UE's SA sets and their lives (TS 33.203 7.4.1a), as plain logic. */
final class UeSaTable {
  /** reg-await-auth: "enough time to complete the registration procedure". */
  static final Duration TEMPORARY_LIFE = Duration.ofMinutes(4);

  /** "Shortly after the registration timer" (TS 24.229 5.1.1.5.1). */
  static final Duration GRACE = Duration.ofSeconds(30);

  private static final class Entry {
    private final int number;
    private final SaSet set;
    private final List<String> securityServer;
    private SaState state = SaState.TEMPORARY;
    private Instant expires;
    private int pendingTransactions;
    private boolean superseded;

    Entry(int number, SaSet set, List<String> securityServer, Instant expires) {
      this.number = number;
      this.set = set;
      this.securityServer = securityServer;
      this.expires = expires;
    }

    SaRow row() {
      return new SaRow(number, state, set, expires);
    }

    void liveUntil(Instant time) {
      expires = time.isAfter(expires) ? time : expires;
    }
  }

  private final InstantSource clock;
  private final Consumer<SaRow> deleted;
  private final List<Entry> entries = new ArrayList<>();
  private int setsMade;

  /** The way SM1 went, while a registration procedure runs. */
  private @Nullable Flow sm1;

  UeSaTable(InstantSource clock, Consumer<SaRow> deleted) {
    this.clock = clock;
    this.deleted = deleted;
  }

  List<SaRow> rows() {
    return entries.stream().map(Entry::row).toList();
  }

  Optional<SaRow> find(Flow flow) {
    return entry(flow).map(Entry::row);
  }

  Optional<SaRow> current() {
    return in(SaState.CURRENT).map(Entry::row);
  }

  /** What Security-Verify repeats on this flow. */
  List<String> securityServer(Flow flow) {
    return entry(flow).map(entry -> entry.securityServer).orElse(List.of());
  }

  /** The set for requests other than REGISTER. After an unprotected SM1 there is none till SM12. */
  Optional<SaRow> forService() {
    if (sm1 != null && !isSm1Protected()) {
      return Optional.empty();
    }
    return in(SaState.TEMPORARY)
        .filter(entry -> entry.set.isRelease5())
        .map(Entry::row)
        .or(this::current);
  }

  boolean isSm1Protected() {
    return sm1Set().isPresent();
  }

  Optional<SaRow> sm1Set() {
    return Optional.ofNullable(sm1).flatMap(this::find);
  }

  /** SM1 is sent. There is "only one registration procedure at a time". */
  void begin(Flow flow) {
    deleteTemporary();
    sm1 = flow;
  }

  SaRow addTemporary(SaSet set, List<String> securityServer) {
    Entry entry = new Entry(++setsMade, set, securityServer, clock.instant().plus(TEMPORARY_LIFE));
    entries.add(entry);
    return entry.row();
  }

  /** The procedure has failed, or is given up. */
  void abandon() {
    deleteTemporary();
    sm1 = null;
  }

  void deleteTemporary() {
    delete(entry -> entry.state == SaState.TEMPORARY);
  }

  /** A 2xx to REGISTER: SM12 if there is a temporary set, else a refresh without authentication. */
  void registered(Duration granted) {
    sm1 = null;
    Instant end = clock.instant().plus(granted).plus(GRACE);
    in(SaState.TEMPORARY)
        .ifPresentOrElse(
            fresh -> establish(fresh, end),
            () -> in(SaState.CURRENT).ifPresent(current -> current.liveUntil(end)));
  }

  private void establish(Entry fresh, Instant end) {
    fresh.expires = end;
    if (fresh.set.isRelease5()) {
      // Release 5, 7.4.1a: "The old SAs are now deleted."
      delete(entry -> entry.state != SaState.TEMPORARY);
    }
    for (Entry old : entries) {
      if (old.state != SaState.TEMPORARY) {
        fresh.liveUntil(old.expires);
        // The P-CSCF keeps one old set at most (7.4.2a).
        old.superseded = old.state == SaState.OLD;
        old.state = SaState.OLD;
      }
    }
    fresh.state = SaState.CURRENT;
    deleteDrained();
  }

  /** A message was accepted. One on the current set shows that the P-CSCF has left the old ones. */
  void received(Flow flow) {
    if (entry(flow).filter(entry -> entry.state == SaState.CURRENT).isPresent()) {
      entries.forEach(entry -> entry.superseded = entry.state == SaState.OLD);
      deleteDrained();
    }
  }

  /** Counts a pending transaction on the flow's set, until the result is run, once. */
  Runnable hold(Flow flow) {
    Optional<Entry> held = entry(flow);
    held.ifPresent(entry -> entry.pendingTransactions++);
    return () -> {
      held.ifPresent(entry -> entry.pendingTransactions--);
      deleteDrained();
    };
  }

  Optional<Instant> nextExpiry() {
    return entries.stream().map(entry -> entry.expires).min(Comparator.naturalOrder());
  }

  void deleteExpired() {
    delete(entry -> !entry.expires.isAfter(clock.instant()));
  }

  void deleteAll() {
    sm1 = null;
    delete(entry -> true);
  }

  void deleteSet(SaRow row) {
    delete(entry -> entry.number == row.number());
  }

  private void deleteDrained() {
    delete(entry -> entry.superseded && entry.pendingTransactions == 0);
  }

  private void delete(Predicate<Entry> which) {
    for (Entry entry : entries.stream().filter(which).toList()) {
      entries.remove(entry);
      deleted.accept(entry.row());
    }
  }

  private Optional<Entry> entry(Flow flow) {
    return entries.stream().filter(entry -> entry.row().carries(flow)).findFirst();
  }

  private Optional<Entry> in(SaState state) {
    return entries.stream().filter(entry -> entry.state == state).findFirst();
  }
}
