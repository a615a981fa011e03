package org.sallyport.state.sa;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.sallyport.core.access.NonIpsecBinding;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.esp.SequenceRange;
import org.sallyport.core.esp.WindowEdges;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.Port;
import org.sallyport.core.net.Transport;
import org.sallyport.core.sa.SaSetEntry;
import org.sallyport.core.sa.SaSetState;
import org.sallyport.core.sa.SaStore.StoredPhone;
import org.sallyport.core.sa.SaStore.StoredSet;
import org.sallyport.core.secagree.SaEnd;
import org.sallyport.ipsec.Ipsec;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.ipsec.ra.IpsecConnection;
import org.sallyport.state.pair.Lease;

/** The P-CSCF's phones on a node of a pair, from when it stands by until it has stopped serving. */
public final class PairedTables {
  private static final Logger LOG = System.getLogger(PairedTables.class.getName());

  private final PcscfTables.Sources sources;
  private final ReplayWindows windows;
  private final StateRecovery recovery;
  private final SaReplica replica;
  private final PcscfTables tables;

  /** The sets whose windows have moved since the last checkpoint. */
  private final Set<SaSetEntry> moved = ConcurrentHashMap.newKeySet();

  private volatile Map<SaEnd, Long> firstEpochs = Map.of();
  private volatile long epoch;

  /**
   * @param connections those that phones may have had with the last node
   */
  public record TakenOver(RecoveredState phones, List<Flow> connections) {}

  @FunctionalInterface
  private interface IpsecWork<T> {
    T on(Ipsec ipsec) throws IpsecException;
  }

  PairedTables(PcscfTables.Sources sources, ReplayWindows windows) {
    this.sources = sources;
    this.windows = windows;
    recovery = new StateRecovery(sources);
    replica = new SaReplica(sources.rows(), windows, recovery::isWanted);
    tables = new PcscfTables(sources, SequenceRange.afterTakeovers(0).orElseThrow(), this::save);
  }

  /** They are empty until the takeover. */
  public PcscfTables tables() {
    return tables;
  }

  public void follow(long nextEpoch) {
    with(
        ipsec -> {
          replica.catchUp(ipsec, nextEpoch);
          return replica;
        });
  }

  /** Call it once nobody else can write. */
  public TakenOver takeOver(Lease lease) {
    follow(lease.epoch());
    epoch = lease.epoch();
    Map<SaSet, Long> installed = replica.installed();
    Map<SaEnd, Long> epochs = new HashMap<>();
    installed.forEach((set, first) -> epochs.put(set.pcscf(), first));
    firstEpochs = epochs;
    List<StoredPhone> phones = replica.phones();
    with(
        ipsec -> {
          recovery.takeOver(ipsec, phones, installed.keySet(), tables.table());
          return phones;
        });
    replica.forget();
    List<NonIpsecBinding> bindings = recovery.resume(tables.bindings());
    return new TakenOver(recovery.recovered(), connections(phones, bindings));
  }

  /** Call it once the P-CSCF listens. */
  public void sweepWhile(BooleanSupplier mayAct) {
    tables.sweepWhile(mayAct);
  }

  /** A message has arrived by this flow, and has not been acted on yet. */
  public void heard(Flow arrival) {
    tables.table().find(arrival.remote(), arrival.local()).ifPresent(moved::add);
  }

  /** Stores the windows that have moved. */
  public void checkpoint(Connection connection) throws SQLException {
    List<SaSetEntry> taken = List.copyOf(moved);
    if (taken.isEmpty()) {
      return;
    }
    taken.forEach(moved::remove);
    try {
      windows.move(
          connection,
          taken.stream()
              .map(
                  entry ->
                      new ReplayWindows.Moved(
                          entry.contactKey(), entry.set().pcscf().spiS(), edges(entry)))
              .toList());
    } catch (SQLException | RuntimeException e) {
      taken.stream().filter(entry -> entry.state() != SaSetState.REMOVED).forEach(moved::add);
      throw e;
    }
  }

  /**
   * The phone has just answered on the set, so every earlier number has been sent before. False if
   * it must be done again.
   */
  public boolean closeWindows(SaSetEntry entry) {
    boolean isClosed = with(ipsec -> ipsec.closeWindows(entry.set(), edges(entry)));
    moved.add(entry);
    return isClosed;
  }

  /** Stores what waits. The windows can still be read for a last checkpoint. */
  public void close() {
    tables.beforeRemoval(set -> {});
    tables.close();
  }

  /** Takes all its sets out of the back end. */
  void uninstall() {
    Set<SaSet> sets = new HashSet<>(replica.installed().keySet());
    tables.table().forEach(entry -> sets.add(entry.set()));
    try (IpsecConnection ipsec = sources.adapter().getConnection()) {
      for (SaSet set : sets) {
        try {
          ipsec.remove(set);
        } catch (IpsecException e) {
          LOG.log(Level.WARNING, e.getMessage());
        }
      }
    }
  }

  private void save(StoredPhone phone) {
    Optional<SaSet> current = SaReplica.current(phone).map(StoredSet::set);
    Optional<SaSetEntry> entry = current.flatMap(tables::entryOf);
    Optional<ReplayWindows.Window> window =
        current.map(
            set ->
                new ReplayWindows.Window(
                    set.pcscf().spiS(),
                    firstEpochs.getOrDefault(set.pcscf(), epoch),
                    entry
                        .filter(found -> found.set().pcscf().equals(set.pcscf()))
                        .map(this::edges)
                        .orElse(WindowEdges.NONE)));
    ContactKey key = phone.ueContext().contactKey();
    sources
        .rows()
        .save(phone, entities -> window.ifPresent(it -> windows.begin(entities, key, it)));
    // A checkpoint meanwhile may have found no row.
    entry.ifPresent(moved::add);
  }

  private WindowEdges edges(SaSetEntry entry) {
    return with(ipsec -> ipsec.windowEdges(entry.set())).orElse(WindowEdges.NONE);
  }

  private static List<Flow> connections(List<StoredPhone> phones, List<NonIpsecBinding> bindings) {
    return Stream.concat(
            bindings.stream()
                .map(NonIpsecBinding::origin)
                .filter(flow -> flow.transport() != Transport.UDP),
            phones.stream()
                .filter(phone -> phone.ueContext().transport() == Transport.TCP)
                .flatMap(phone -> phone.sets().stream())
                .map(StoredSet::set)
                .flatMap(
                    set ->
                        Stream.of(
                            connection(set, set.pcscf().portS(), set.ue().portC()),
                            connection(set, set.pcscf().portC(), set.ue().portS()))))
        .toList();
  }

  private static Flow connection(SaSet set, Port ours, Port phones) {
    return new Flow(Transport.TCP, ours.at(set.pcscfAddress()), phones.at(set.ueAddress()));
  }

  private <T> T with(IpsecWork<T> work) {
    try (IpsecConnection ipsec = sources.adapter().getConnection()) {
      return work.on(ipsec);
    } catch (IpsecException e) {
      throw new IllegalStateException(e.getMessage(), e);
    }
  }
}
