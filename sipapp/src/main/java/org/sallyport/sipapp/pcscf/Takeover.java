package org.sallyport.sipapp.pcscf;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.sallyport.core.net.Flow;
import org.sallyport.core.sa.SaSetEntry;
import org.sallyport.core.sa.SaSetState;
import org.sallyport.core.sa.SaTable;
import org.sallyport.core.settings.PairKeys;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.time.Scheduler;
import org.sallyport.core.time.TimeSource;
import org.sallyport.sipapp.pcscf.access.EmergencyService;
import org.sallyport.state.pair.Lease;
import org.sallyport.state.sa.PairedTables;

/** What a P-CSCF does besides its usual work, for one epoch in which it serves for its pair. */
public final class Takeover implements AutoCloseable {
  /** 2,000 a second, since each phone connects again at once. */
  private static final int RESETS_AT_ONCE = 200;

  private static final Duration RESET_PAUSE = Duration.ofMillis(100);

  /** A phone that has not answered its challenge by then is not waited for. */
  private static final Duration FOR_SM7 = Duration.ofSeconds(3);

  private final Pcscf pcscf;
  private final PairedTables tables;
  private final Lease lease;
  private final PairScreen screen;
  private final Scheduler scheduler;
  private final WindowClosing closing;

  /** Call it once the tables are filled, and before the P-CSCF listens. */
  public Takeover(
      Settings settings, TimeSource time, Pcscf pcscf, PairedTables tables, Lease lease) {
    this.pcscf = pcscf;
    this.tables = tables;
    this.lease = lease;
    SaTable table = tables.tables().table();
    screen =
        new PairScreen(
            time,
            lease::isGood,
            tables::heard,
            (request, flow) ->
                EmergencyService.of(request.requestUri(), settings).isPresent()
                    || table
                        .find(flow.remote(), flow.local())
                        .filter(set -> !set.isAuthenticated())
                        .isPresent(),
            () -> pending(table, time, settings.get(SettingKeys.REG_AWAIT_AUTH)));
    pcscf.node().screenBy(screen::pass);
    List<SaSetEntry> takenOver = new ArrayList<>();
    table.forEach(takenOver::add);
    takenOver.removeIf(SaSetEntry::isSendOnly);
    scheduler = time.newScheduler("pair-takeover");
    closing =
        new WindowClosing(
            takenOver, settings.get(PairKeys.PAIR_REAUTHENTICATION_RATE), new Probing(), scheduler);
  }

  private int pending(SaTable table, InstantSource clock, Duration challengeLifetime) {
    int requests = pcscf.node().sessions();
    if (requests > 0) {
      return requests;
    }
    Instant recent = clock.instant().plus(challengeLifetime).minus(FOR_SM7);
    AtomicInteger challenges = new AtomicInteger();
    table.forEach(
        set -> {
          if (set.state() == SaSetState.TEMPORARY && set.expires().isAfter(recent)) {
            challenges.incrementAndGet();
          }
        });
    return challenges.get();
  }

  /** Has the phones give up these connections, which ended at the other machine. */
  public void reset(List<Flow> connections) {
    int some = Math.min(RESETS_AT_ONCE, connections.size());
    if (some > 0) {
      scheduler.after(
          RESET_PAUSE,
          () -> {
            connections.subList(0, some).forEach(pcscf.node()::resetStale);
            reset(connections.subList(some, connections.size()));
          });
    }
  }

  /** See {@link org.sallyport.state.pair.PairDuties#drain}. */
  public int drain(Duration limit) throws InterruptedException {
    return screen.drain(limit);
  }

  public int openWindows() {
    return closing.open();
  }

  @Override
  public void close() {
    screen.close();
    closing.close();
  }

  private final class Probing implements WindowClosing.Phones {
    @Override
    public CompletableFuture<Boolean> answers(SaSetEntry set) {
      return lease.isGood() ? pcscf.probe().answers(set) : CompletableFuture.completedFuture(false);
    }

    @Override
    public boolean closeWindows(SaSetEntry set) {
      return tables.closeWindows(set);
    }

    @Override
    public void askToAuthenticate(SaSetEntry set) {
      set.ueContext().ifPresent(pcscf::reportTakenOver);
    }
  }
}
