package org.sallyport.ipsec.userspace;

import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.sallyport.core.esp.Sa;
import org.sallyport.core.esp.SaId;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.esp.SequenceRange;
import org.sallyport.core.esp.Side;
import org.sallyport.core.esp.WindowEdges;
import org.sallyport.core.net.EncapsulationPort;
import org.sallyport.core.net.Port;
import org.sallyport.ipsec.EspDrops;
import org.sallyport.ipsec.Ipsec;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.ipsec.IpsecOptions;
import org.sallyport.ipsec.SaCounters;
import org.sallyport.ipsec.linux.LingeringSockets;
import org.sallyport.ipsec.linux.Tun;
import org.sallyport.ipsec.nat.PublicAddresses;
import org.sallyport.ipsec.nat.TunnelEnds;
import org.sallyport.ipsec.table.InstalledSas;
import org.sallyport.ipsec.table.IpsecErrors;
import org.sallyport.ipsec.table.LocalPort;

/** The back end for kernels without ESP. */
public final class UserspaceIpsec implements Ipsec {
  public static final String NAME = "userspace";

  private static final Logger LOG = System.getLogger(UserspaceIpsec.class.getName());
  private static final Path BOOT_ID = Path.of("/proc/sys/kernel/random/boot_id");
  private static final String UNUSABLE = "User-space ESP cannot start";

  private final Side side;
  private final Backend backend;
  private final Resources resources;
  private final InstalledSas<InstalledSa> table;
  private final StateStore store;
  private final TrafficRedirect redirect;
  private final DataPath dataPath;
  private final PublicAddresses publicAddresses;
  private boolean closed;

  private UserspaceIpsec(IpsecOptions options, String why, Resources resources) throws IOException {
    this.resources = resources;
    backend = new Backend(NAME, why);
    side = options.side();
    table = new InstalledSas<>(side);
    Path directory = options.stateDirectory();
    store =
        resources.add(
            directory == null
                ? StateStore.inMemory()
                : StateStore.in(directory, Files.readString(BOOT_ID).strip()));
    publicAddresses = resources.add(new PublicAddresses());
    redirect = new TrafficRedirect(resources);
    dataPath = new DataPath(redirect.tun(), redirect.families(), table, resources);
  }

  public static Ipsec open(IpsecOptions options, String why) throws IpsecException {
    if (!Files.isWritable(Path.of(Tun.DEVICE))) {
      throw new IpsecException(
          UNUSABLE
              + ": "
              + Tun.DEVICE
              + " is missing or closed to this user. Run as root after 'modprobe tun'; give a container that device and CAP_NET_ADMIN.");
    }
    Resources resources = new Resources();
    try {
      return new UserspaceIpsec(options, why, resources);
    } catch (IOException e) {
      resources.close();
      throw IpsecErrors.explained(UNUSABLE, e);
    }
  }

  /** Removes what killed processes left of this back end, if the kernel can hold any. */
  public static void removeLeftovers() {
    try {
      TrafficRedirect.eraseDead();
    } catch (IOException e) {
      LOG.log(Level.DEBUG, "Could not look for leftovers of user-space ESP.", e);
    }
  }

  @Override
  public Backend backend() {
    return backend;
  }

  @Override
  public synchronized void guard(InetAddress local, Port port) throws IpsecException {
    checkOpen();
    LocalPort endpoint = LocalPort.toGuard(local, port);
    try {
      redirect.guard(endpoint);
      table.guards().add(endpoint);
    } catch (IOException e) {
      throw IpsecErrors.explained("The port " + endpoint + " could not be guarded", e);
    }
  }

  @Override
  public synchronized void release(InetAddress local, Port port) throws IpsecException {
    checkOpen();
    LocalPort endpoint = new LocalPort(local, port.number());
    // Searching the kernel's sockets takes milliseconds, which ports that only used UDP are spared.
    if (dataPath.takeUsedTcp(endpoint)) {
      LingeringSockets.abort(Set.of(endpoint));
    }
    try {
      redirect.release(endpoint);
      table.guards().remove(endpoint);
    } catch (IOException e) {
      throw IpsecErrors.explained("The port " + endpoint + " could not be released", e);
    }
  }

  @Override
  public synchronized void openTunnelPort(InetAddress local) throws IpsecException {
    checkOpen();
    dataPath.tunnels().open(local);
  }

  @Override
  public synchronized void install(SaSet set) throws IpsecException {
    add(set, row -> {});
  }

  @Override
  public synchronized void install(SaSet set, SequenceRange outbound) throws IpsecException {
    add(set, row -> row.confineTo(outbound));
  }

  @Override
  public synchronized Optional<WindowEdges> windowEdges(SaSet set) throws IpsecException {
    checkOpen();
    return table.edges(
        set,
        table.inboundOf(set).stream()
            .collect(Collectors.toMap(row -> row.id().spi(), row -> row.state().highest())));
  }

  @Override
  public synchronized boolean closeWindows(SaSet set, WindowEdges edges) throws IpsecException {
    checkOpen();
    List<InstalledSa> rows = table.inboundOf(set);
    rows.forEach(row -> row.state().closeUpTo(edges.of(row.id().spi(), table.endOf(set))));
    return !rows.isEmpty();
  }

  @Override
  public synchronized void installForFarewell(SaSet set) throws IpsecException {
    add(set, InstalledSa::makeSendOnly);
  }

  private void add(SaSet set, Consumer<InstalledSa> prepare) throws IpsecException {
    checkOpen();
    List<Sa> sas = set.sas();
    table.checkFree(sas);
    openTunnel(set);
    try {
      List<InstalledSa> rows = rows(set, sas, store.allocate(set));
      rows.forEach(prepare);
      rows.forEach(table::add);
    } catch (IOException e) {
      publicAddresses.release(set);
      throw IpsecErrors.explained(
          "The SAs could not be installed", e, "Check the data directory's disk.");
    }
  }

  @Override
  public synchronized boolean resume(SaSet set) throws IpsecException {
    checkOpen();
    if (!table.rowsOf(set).isEmpty()) {
      return true;
    }
    List<Sa> sas = set.sas();
    table.checkFree(sas);
    openTunnel(set);
    Optional<Integer> slot = store.adopt(set);
    if (slot.isEmpty()) {
      publicAddresses.release(set);
    }
    List<InstalledSa> rows = slot.map(found -> rows(set, sas, found)).orElse(List.of());
    rows.forEach(table::add);
    for (InstalledSa row : rows) {
      if (!row.isInbound() && row.state().hasSentTcp()) {
        row.flows().forEach(flow -> dataPath.inject(TcpResetProbe.on(flow)));
      }
    }
    return slot.isPresent();
  }

  private void openTunnel(SaSet set) throws IpsecException {
    TunnelEnds ends = TunnelEnds.of(set, side);
    if (ends != null) {
      dataPath.tunnels().open(ends.local());
      publicAddresses.acquire(set);
    }
  }

  private List<InstalledSa> rows(SaSet set, List<Sa> sas, int slot) {
    return InstalledSa.of(set, sas, side, slot, index -> store.state(slot, index));
  }

  @Override
  public synchronized void removeOrphans() throws IpsecException {
    checkOpen();
    store.freeOrphans();
  }

  @Override
  public synchronized void remove(SaSet set) throws IpsecException {
    checkOpen();
    List<InstalledSa> rows = table.rowsOf(set);
    if (rows.isEmpty()) {
      store.adopt(set).ifPresent(store::free);
      return;
    }
    takeOut(set, rows);
    store.free(rows.get(0).slot());
  }

  @Override
  public synchronized void suspend(SaSet set) throws IpsecException {
    checkOpen();
    List<InstalledSa> rows = table.rowsOf(set);
    if (!rows.isEmpty()) {
      takeOut(set, rows);
      store.setAside(rows.get(0).slot());
    }
  }

  private void takeOut(SaSet set, List<InstalledSa> rows) {
    dataPath.flush();
    rows.forEach(table::remove);
    dataPath.quiesce();
    publicAddresses.release(set);
  }

  @Override
  public synchronized Optional<EncapsulationPort> natPort(SaSet set) throws IpsecException {
    checkOpen();
    return table.tunnelOf(set).flatMap(TunnelEnds::remotePort);
  }

  @Override
  public synchronized void keepAlive(SaSet set) throws IpsecException {
    checkOpen();
    Optional<TunnelEnds> ends = table.tunnelOf(set);
    try {
      if (ends.isPresent()) {
        dataPath.tunnels().keepAlive(ends.get());
      }
    } catch (IOException e) {
      throw IpsecErrors.explained("The NAT keep-alive could not be sent", e);
    }
  }

  @Override
  public synchronized Set<SaId> list() throws IpsecException {
    checkOpen();
    return table.ids();
  }

  @Override
  public synchronized Optional<SaCounters> counters(SaId sa) throws IpsecException {
    checkOpen();
    return Optional.ofNullable(table.find(sa)).map(row -> row.state().counters());
  }

  @Override
  public Optional<EspDrops> drops() {
    return Optional.of(dataPath.drops());
  }

  @Override
  public Optional<String> fault() {
    return redirect.fault();
  }

  @Override
  public synchronized void close() {
    if (!closed) {
      closed = true;
      dataPath.flush();
      resources.close();
    }
  }

  private void checkOpen() throws IpsecException {
    if (closed) {
      throw IpsecErrors.closed();
    }
  }
}
