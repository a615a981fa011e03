package org.sallyport.sipapp;

import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.history.History;
import org.sallyport.core.net.Flow;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.time.TimeSource;
import org.sallyport.sipapp.pcscf.Pcscf;
import org.sallyport.sipapp.pcscf.Takeover;
import org.sallyport.state.call.CallRows;
import org.sallyport.state.pair.Lease;
import org.sallyport.state.pair.PairDuties;
import org.sallyport.state.sa.PairedTables;
import org.sallyport.state.sa.PcscfTables;
import org.sallyport.state.sa.RecoveredState;

/** The P-CSCF on a node of a pair. It is made anew each time that the node stands by. */
final class PairedPcscf implements PairDuties {
  private final Settings settings;
  private final TimeSource time;
  private final CscfAssembly cscfs;
  private final Supplier<PairedTables> newTables;
  private final Supplier<CallRows> newCalls;
  private final History history;
  private final Consumer<Pcscf> onNew;
  private volatile @Nullable Run run;

  /** From standing by to stepping down. */
  private static final class Run {
    final PairedTables tables;
    final CallRows calls;
    final Pcscf pcscf;
    volatile Optional<Serving> serving = Optional.empty();

    Run(PairedTables tables, CallRows calls, Pcscf pcscf) {
      this.tables = tables;
      this.calls = calls;
      this.pcscf = pcscf;
    }
  }

  private record Serving(
      Lease lease, Takeover takeover, Reconciliation reconciliation, List<Flow> connections) {}

  /**
   * @param onNew is given each P-CSCF, for management
   */
  PairedPcscf(
      Settings settings,
      TimeSource time,
      CscfAssembly cscfs,
      Supplier<PairedTables> newTables,
      Supplier<CallRows> newCalls,
      History history,
      Consumer<Pcscf> onNew) {
    this.settings = settings;
    this.time = time;
    this.cscfs = cscfs;
    this.newTables = newTables;
    this.newCalls = newCalls;
    this.history = history;
    this.onNew = onNew;
  }

  @Override
  public void standBy() throws IOException {
    PairedTables tables = newTables.get();
    CallRows calls = newCalls.get();
    try {
      Pcscf pcscf =
          cscfs.newPcscf(tables.tables().table(), tables.tables().bindings(), history, calls);
      run = new Run(tables, calls, pcscf);
      onNew.accept(pcscf);
    } catch (IOException | RuntimeException e) {
      calls.close();
      throw e;
    }
  }

  @Override
  public void follow(long nextEpoch) {
    run().tables.follow(nextEpoch);
  }

  @Override
  public void takeOver(Lease lease) {
    Run now = run();
    PairedTables.TakenOver taken = now.tables.takeOver(lease);
    PcscfTables tables = now.tables.tables();
    now.pcscf.resume();
    Reconciliation reconciliation = cscfs.reconcile(now.pcscf, tables.table(), taken.phones());
    reconciliation.report(taken.phones());
    now.serving =
        Optional.of(
            new Serving(
                lease,
                new Takeover(settings, time, now.pcscf, now.tables, lease),
                reconciliation,
                taken.connections()));
    tables.beforeRemoval(now.pcscf::disconnect);
    tables.onLostSas(lost -> reconciliation.report(new RecoveredState(List.of(), lost)));
    now.pcscf.recoverCalls();
  }

  @Override
  public void listen() throws IOException {
    cscfs.listen(run().pcscf, run().serving.orElseThrow().lease()::isGood);
    cscfs.reconnectToPcscf();
  }

  @Override
  public void serving() {
    Serving serving = run().serving.orElseThrow();
    run().tables.sweepWhile(serving.lease()::isGood);
    serving.takeover().reset(serving.connections());
    serving.reconciliation().repair();
  }

  @Override
  public void checkpoint(Connection connection) throws SQLException {
    run().tables.checkpoint(connection);
  }

  @Override
  public int drain(Duration limit) throws InterruptedException {
    Optional<Serving> serving = run().serving;
    return serving.isEmpty() ? 0 : serving.get().takeover().drain(limit);
  }

  @Override
  public void stop() {
    Run now = run();
    now.serving.ifPresent(
        serving -> {
          serving.takeover().close();
          serving.reconciliation().close();
        });
    now.serving = Optional.empty();
    now.pcscf.close();
    now.calls.close();
    now.tables.close();
  }

  @Override
  public int openWindows() {
    return Optional.ofNullable(run)
        .flatMap(now -> now.serving)
        .map(serving -> serving.takeover().openWindows())
        .orElse(0);
  }

  private Run run() {
    return Objects.requireNonNull(run);
  }
}
