package org.sallyport.ipsec.kernel;

import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.esp.Sa;
import org.sallyport.core.esp.SaId;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.esp.SequenceRange;
import org.sallyport.core.esp.Side;
import org.sallyport.core.esp.WindowEdges;
import org.sallyport.core.net.EncapsulationPort;
import org.sallyport.core.net.Port;
import org.sallyport.core.secagree.Spi;
import org.sallyport.ipsec.EspDrops;
import org.sallyport.ipsec.Ipsec;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.ipsec.IpsecOptions;
import org.sallyport.ipsec.SaCounters;
import org.sallyport.ipsec.kernel.KernelSets.KernelSa;
import org.sallyport.ipsec.linux.Descriptor;
import org.sallyport.ipsec.linux.Family;
import org.sallyport.ipsec.linux.Netlink;
import org.sallyport.ipsec.linux.NetlinkSocket;
import org.sallyport.ipsec.linux.UdpSocket;
import org.sallyport.ipsec.nat.PublicAddresses;
import org.sallyport.ipsec.nat.TunnelEnds;
import org.sallyport.ipsec.nat.TunnelSockets;
import org.sallyport.ipsec.table.InstalledSas;
import org.sallyport.ipsec.table.IpsecErrors;
import org.sallyport.ipsec.table.LocalPort;

/** The back end for kernels with ESP. */
public final class KernelIpsec implements Ipsec {
  public static final String NAME = "kernel";

  private static final Logger LOG = System.getLogger(KernelIpsec.class.getName());

  private final Backend backend;
  private final Xfrm xfrm;
  private final XfrmOwner owner;
  private final Descriptor ownerLock;
  private final LoopbackPolicy loopback;
  private final InstalledSas<KernelSa> table;
  private final KernelSets sets;
  private final Map<LocalPort, XfrmOwner> othersGuards = new HashMap<>();
  private final TunnelSockets tunnels;
  private final PublicAddresses publicAddresses = new PublicAddresses();
  private final XfrmMonitor monitor;
  private @Nullable NatMappingMonitor mappings;
  private boolean closed;

  private interface Operation<T> {
    T run() throws IOException, IpsecException;
  }

  private interface Change {
    void run() throws IOException, IpsecException;
  }

  private KernelIpsec(IpsecOptions options, String why, NetlinkSocket netlink) throws IOException {
    backend = new Backend(NAME, why);
    xfrm = new Xfrm(netlink);
    owner = XfrmOwner.of(options);
    ownerLock =
        owner
            .lock()
            .orElseThrow(
                () ->
                    new IOException(
                        "another process uses "
                            + options.stateDirectory()
                            + "; stop it, or choose another data directory"));
    loopback = new LoopbackPolicy(LoopbackPolicy.SYSCTLS);
    table = new InstalledSas<>(options.side());
    tunnels = new TunnelSockets(options.side(), this::listen);
    sets = new KernelSets(xfrm, owner, table, tunnels);
    try {
      othersGuards.putAll(xfrm.sweep(owner));
      monitor = new XfrmMonitor(this, netlink, owner, sets, loopback);
    } catch (IOException e) {
      ownerLock.close();
      throw e;
    }
  }

  private void listen(UdpSocket socket) throws IOException {
    socket.decapsulateInKernel();
    if (mappings == null && table.side() == Side.PCSCF) {
      mappings = new NatMappingMonitor(this, sets);
    }
  }

  public static Ipsec open(IpsecOptions options, String why) throws IpsecException {
    try {
      NetlinkSocket netlink = new NetlinkSocket(NetlinkSocket.XFRM);
      try {
        return new KernelIpsec(options, why, netlink);
      } catch (IOException e) {
        netlink.close();
        throw e;
      }
    } catch (IOException e) {
      throw IpsecErrors.explained("Kernel IPsec cannot start", e);
    }
  }

  /** Removes what this back end left for these options, when another is to serve in its place. */
  public static void removeLeftovers(IpsecOptions options) {
    try (Netlink netlink = new NetlinkSocket(NetlinkSocket.XFRM)) {
      Xfrm xfrm = new Xfrm(netlink);
      XfrmOwner owner = XfrmOwner.of(options);
      xfrm.purgeIfDead(owner);
      xfrm.sweep(owner);
    } catch (IOException e) {
      LOG.log(Level.DEBUG, "Could not look for leftovers of kernel IPsec.", e);
    }
  }

  @Override
  public Backend backend() {
    return backend;
  }

  @Override
  public void guard(InetAddress local, Port port) throws IpsecException {
    LocalPort endpoint = LocalPort.toGuard(local, port);
    change(
        "The port " + endpoint + " could not be guarded",
        () -> {
          for (XfrmPolicy policy : XfrmPolicy.guards(endpoint, owner)) {
            xfrm.netlink().execute(policy.block());
          }
          if (Family.of(local) == Family.IPV4) {
            loopback.enforce();
          }
          // The SAs of a stopped server with another data directory must not reach our port.
          XfrmOwner previous = othersGuards.get(endpoint);
          if (previous != null) {
            xfrm.purgeIfDead(previous);
            othersGuards.remove(endpoint);
          }
          table.guards().add(endpoint);
        });
  }

  @Override
  public void release(InetAddress local, Port port) throws IpsecException {
    LocalPort endpoint = new LocalPort(local, port.number());
    change(
        "The port " + endpoint + " could not be released",
        () -> {
          xfrm.unguard(XfrmPolicy.guards(endpoint, owner));
          table.guards().remove(endpoint);
        });
  }

  @Override
  public void openTunnelPort(InetAddress local) throws IpsecException {
    change("The port for NAT traversal could not be opened", () -> tunnels.open(local));
  }

  @Override
  public void install(SaSet set) throws IpsecException {
    add(set, XfrmState.Start.FRESH);
  }

  @Override
  public void install(SaSet set, SequenceRange outbound) throws IpsecException {
    add(set, new XfrmState.Start(outbound, 0));
  }

  @Override
  public Optional<WindowEdges> windowEdges(SaSet set) throws IpsecException {
    return query(
        "The replay windows could not be read",
        () -> {
          Map<Spi, Long> highest = new HashMap<>();
          for (KernelSa row : table.inboundOf(set)) {
            xfrm.reached(row.id())
                .ifPresent(numbers -> highest.put(row.id().spi(), numbers.accepted()));
          }
          return table.edges(set, highest);
        });
  }

  @Override
  public boolean closeWindows(SaSet set, WindowEdges edges) throws IpsecException {
    return query(
        "The replay windows could not be moved",
        () -> {
          List<KernelSa> rows = table.inboundOf(set);
          boolean isClosed = !rows.isEmpty();
          for (KernelSa row : rows) {
            isClosed &= xfrm.closeWindow(row.id(), edges.of(row.id().spi(), table.endOf(set)));
          }
          return isClosed;
        });
  }

  @Override
  public void installForFarewell(SaSet set) throws IpsecException {
    add(set, XfrmState.Start.FAREWELL);
  }

  private void add(SaSet set, XfrmState.Start start) throws IpsecException {
    List<Sa> sas = set.sas();
    change(
        "The SAs for " + set.transform() + " could not be installed",
        () -> {
          table.checkFree(sas);
          withTunnel(
              set,
              () -> {
                sets.install(set, sas, start);
                return true;
              });
        });
  }

  /** Readies what the set's tunnel needs, if it has one, for an operation that may take it in. */
  private boolean withTunnel(SaSet set, Operation<Boolean> taking)
      throws IOException, IpsecException {
    TunnelEnds ends = TunnelEnds.of(set, table.side());
    if (ends == null) {
      return taking.run();
    }
    tunnels.open(ends.local());
    publicAddresses.acquire(set);
    try {
      return taking.run();
    } finally {
      if (table.rowsOf(set).isEmpty()) {
        publicAddresses.release(set);
      }
    }
  }

  @Override
  public boolean resume(SaSet set) throws IpsecException {
    List<Sa> sas = set.sas();
    return query(
        "The SAs could not be resumed",
        () -> {
          if (!table.rowsOf(set).isEmpty()) {
            return true;
          }
          table.checkFree(sas);
          return withTunnel(set, () -> sets.resume(set, sas));
        });
  }

  @Override
  public void suspend(SaSet set) throws IpsecException {
    change(
        "The SAs could not be suspended",
        () -> {
          List<KernelSa> rows = table.rowsOf(set);
          if (!rows.isEmpty()) {
            sets.suspend(rows);
            publicAddresses.release(set);
          }
        });
  }

  @Override
  public void removeOrphans() throws IpsecException {
    change(
        "Old SAs could not be removed",
        () -> xfrm.prune(owner, sets::isWanted, id -> table.find(id) != null));
  }

  @Override
  public void remove(SaSet set) throws IpsecException {
    change(
        "The SAs could not be removed",
        () -> {
          List<KernelSa> rows = table.rowsOf(set);
          if (rows.isEmpty()) {
            sets.removeOrphan(set);
          } else {
            sets.remove(rows);
            publicAddresses.release(set);
          }
        });
  }

  @Override
  public Optional<EncapsulationPort> natPort(SaSet set) throws IpsecException {
    return query(
        "The NAT's port could not be learnt",
        () -> {
          Optional<TunnelEnds> ends = table.tunnelOf(set);
          if (ends.isPresent() && mappings != null) {
            mappings.catchUp(() -> ends.get().remotePort().isPresent());
          }
          return ends.flatMap(TunnelEnds::remotePort);
        });
  }

  @Override
  public void keepAlive(SaSet set) throws IpsecException {
    change(
        "The NAT keep-alive could not be sent",
        () -> {
          Optional<TunnelEnds> ends = table.tunnelOf(set);
          if (ends.isPresent()) {
            tunnels.keepAlive(ends.get());
          }
        });
  }

  @Override
  public Set<SaId> list() throws IpsecException {
    return query("The SAs could not be listed", () -> xfrm.states(this::isOurs));
  }

  @Override
  public Optional<SaCounters> counters(SaId sa) throws IpsecException {
    return query(
        "The counters could not be read",
        () -> xfrm.state(sa).filter(this::isOurs).map(XfrmState::counters));
  }

  @Override
  public Optional<EspDrops> drops() throws IpsecException {
    return query("The drop counters could not be read", XfrmStatistics::drops);
  }

  @Override
  public Optional<String> fault() {
    return monitor.fault();
  }

  @Override
  public List<SaSet> takeLostSets() throws IpsecException {
    return query("The lost SA sets could not be listed", sets::takeLost);
  }

  private boolean isOurs(XfrmState state) {
    return state.owner().equals(owner) || table.find(state.id()) != null;
  }

  /** Resumable sets stay in the kernel, and their ports stay guarded. */
  @Override
  public void close() {
    NatMappingMonitor watch;
    synchronized (this) {
      if (closed) {
        return;
      }
      closed = true;
      watch = mappings;
    }
    try {
      monitor.close();
      if (watch != null) {
        watch.close();
      }
      if (!owner.isResumable() || (table.isEmpty() && xfrm.states(this::isOurs).isEmpty())) {
        xfrm.purge(owner);
        if (loopback.isChanged() && xfrm.policies(policy -> true).isEmpty()) {
          loopback.restore();
        }
      }
    } catch (IOException e) {
      LOG.log(Level.WARNING, "Kernel IPsec could not clean up; its next start will.", e);
    } finally {
      tunnels.close();
      publicAddresses.close();
      xfrm.netlink().close();
      ownerLock.close();
    }
  }

  private void change(String failure, Change change) throws IpsecException {
    query(
        failure,
        () -> {
          change.run();
          return true;
        });
  }

  private synchronized <T> T query(String failure, Operation<T> operation) throws IpsecException {
    if (closed) {
      throw IpsecErrors.closed();
    }
    try {
      return operation.run();
    } catch (IOException e) {
      throw IpsecErrors.explained(failure, e);
    }
  }
}
