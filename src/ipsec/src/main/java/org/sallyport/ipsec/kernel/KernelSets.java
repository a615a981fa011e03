package org.sallyport.ipsec.kernel;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.esp.Sa;
import org.sallyport.core.esp.SaId;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.esp.SequenceRange;
import org.sallyport.core.net.EncapsulationPort;
import org.sallyport.ipsec.linux.Errno;
import org.sallyport.ipsec.linux.Netlink;
import org.sallyport.ipsec.linux.NetlinkRequest;
import org.sallyport.ipsec.nat.TunnelEnds;
import org.sallyport.ipsec.nat.TunnelSockets;
import org.sallyport.ipsec.table.InstalledSas;
import org.sallyport.ipsec.table.TrafficSelector;

/** Moves whole SA sets into and out of the kernel, in step with the table. One thread at a time. */
final class KernelSets {
  /**
   * @param isShared the kernel holds an SA once, so when both of its ends are in one network
   *     namespace, the second uses the first's and leaves deleting it to that one
   */
  record KernelSa(
      SaSet set,
      SaId id,
      boolean isInbound,
      List<TrafficSelector> flows,
      boolean isShared,
      @Nullable TunnelEnds tunnel)
      implements InstalledSas.Row {
    /** Without its policy, the guard blocks what would go to a port that we do not know yet. */
    boolean awaitsPort() {
      return !isInbound && tunnel != null && tunnel.remotePort().isEmpty();
    }
  }

  private final Xfrm xfrm;
  private final Netlink netlink;
  private final XfrmOwner owner;
  private final InstalledSas<KernelSa> table;
  private final TunnelSockets tunnels;
  private final Map<SaSet, Map<SaId, XfrmState.Start>> suspended = new HashMap<>();

  /** How many sets need each ICMP block, which is one for a pair of addresses. */
  private final Map<XfrmPolicy, Integer> icmpBlocks = new HashMap<>();

  /** The outbound SAs that have had their last sequence numbers, and can have them only once. */
  private final Set<SaId> atLastNumbers = new HashSet<>();

  private final Set<SaSet> lost = new HashSet<>();

  /** Of the sets that may not send every number. */
  private final Map<SaSet, SequenceRange> ranges = new HashMap<>();

  KernelSets(Xfrm xfrm, XfrmOwner owner, InstalledSas<KernelSa> table, TunnelSockets tunnels) {
    this.tunnels = tunnels;
    this.xfrm = xfrm;
    this.netlink = xfrm.netlink();
    this.owner = owner;
    this.table = table;
  }

  void install(SaSet set, List<Sa> sas) throws IOException {
    install(set, sas, XfrmState.Start.FRESH);
  }

  void install(SaSet set, List<Sa> sas, XfrmState.Start start) throws IOException {
    install(set, sas, start, Map.of());
  }

  /**
   * @param reached where SAs that were suspended go on
   */
  private void install(
      SaSet set, List<Sa> sas, XfrmState.Start start, Map<SaId, XfrmState.Start> reached)
      throws IOException {
    Deque<NetlinkRequest> undo = new ArrayDeque<>();
    try {
      List<KernelSa> rows = new ArrayList<>();
      TunnelEnds tunnel = TunnelEnds.of(set, table.side());
      for (Sa sa : sas) {
        boolean added = add(sa, reached.getOrDefault(sa.id(), start), tunnel);
        if (added) {
          undo.push(XfrmState.delete(sa.id()));
        }
        rows.add(row(set, sa, !added, tunnel));
      }
      activate(sas, rows, undo);
      if (start.packets() >= 0) {
        ranges.put(set, start.toSend());
      }
      if (start.equals(XfrmState.Start.FAREWELL)) {
        rows.stream().filter(row -> !row.isInbound()).map(KernelSa::id).forEach(atLastNumbers::add);
      }
    } catch (IOException failure) {
      throw rolledBack(undo, failure);
    }
  }

  /** Returns false if the other end of the SA is here too, and has added it. */
  private boolean add(Sa sa, XfrmState.Start start, @Nullable TunnelEnds tunnel)
      throws IOException {
    try {
      netlink.execute(adding(sa, start, tunnel));
      return true;
    } catch (Errno e) {
      XfrmState existing = Errno.is(e, Errno.EEXIST) ? xfrm.state(sa.id()).orElse(null) : null;
      if (existing != null && existing.owner().equals(owner)) {
        // It is not in the table, so it is an orphan.
        netlink.execute(XfrmState.delete(sa.id()));
        netlink.execute(adding(sa, start, tunnel));
        return true;
      }
      if (existing != null && existing.is(sa)) {
        return false;
      }
      throw e;
    }
  }

  private NetlinkRequest adding(Sa sa, XfrmState.Start start, @Nullable TunnelEnds tunnel) {
    NetlinkRequest request = XfrmState.add(sa, owner, 0, start);
    return tunnel == null
        ? request
        : ports(tunnel, tunnel.remotePort().map(EncapsulationPort::number).orElse(0))
            .addTo(request, table.isInbound(sa));
  }

  private Encapsulation ports(TunnelEnds tunnel, int remotePort) {
    return new Encapsulation(tunnels.at(tunnel.local()).local().getPort(), remotePort);
  }

  /** An authentic packet of that SA has come from there. */
  void learn(SaId id, InetSocketAddress source) throws IOException {
    KernelSa heard = table.find(id);
    TunnelEnds tunnel = heard == null ? null : heard.tunnel();
    if (heard == null || tunnel == null || !tunnel.awaits(source)) {
      return;
    }
    Encapsulation ports = ports(tunnel, source.getPort());
    // The inbound SAs come last: if a write fails, their next packet is reported again.
    for (Sa sa :
        heard.set().sas().stream().sorted(Comparator.comparing(table::isInbound)).toList()) {
      netlink.execute(
          ports.addTo(
              XfrmState.update(sa, owner, new XfrmState.Start(rangeOf(heard.set()), 0)),
              table.isInbound(sa)));
      if (!table.isInbound(sa)) {
        for (XfrmPolicy policy : policies(row(heard.set(), sa, false, tunnel))) {
          netlink.execute(policy.require(sa));
        }
      }
    }
    tunnel.learn(source);
  }

  /**
   * Removes the set. Its policies go first, so that its numbers stand still while they are read.
   */
  void suspend(List<KernelSa> rows) throws IOException {
    Map<SaId, XfrmState.Start> reached = new HashMap<>();
    for (KernelSa row : rows) {
      xfrm.delete(policies(row));
    }
    for (KernelSa row : rows) {
      long last = rangeOf(row.set()).last();
      xfrm.reached(row.id())
          .ifPresent(
              numbers ->
                  reached.put(
                      row.id(),
                      new XfrmState.Start(
                          new SequenceRange(numbers.sent(), last), numbers.accepted())));
    }
    remove(rows);
    if (reached.size() == rows.size()) {
      suspended.put(rows.get(0).set(), reached);
    }
  }

  boolean resume(SaSet set, List<Sa> sas) throws IOException {
    Map<SaId, XfrmState.Start> reached = suspended.remove(set);
    if (reached != null) {
      install(set, sas, reached.values().iterator().next(), reached);
      return true;
    }
    for (Sa sa : sas) {
      if (oursInKernel(sa).filter(state -> !state.acceptsNoMore()).isEmpty()) {
        return false;
      }
    }
    Deque<NetlinkRequest> undo = new ArrayDeque<>();
    try {
      TunnelEnds tunnel = TunnelEnds.of(set, table.side());
      activate(sas, sas.stream().map(sa -> row(set, sa, false, tunnel)).toList(), undo);
      return true;
    } catch (IOException failure) {
      throw rolledBack(undo, failure);
    }
  }

  private Optional<XfrmState> oursInKernel(Sa sa) throws IOException {
    return xfrm.state(sa.id()).filter(state -> state.owner().equals(owner) && state.is(sa));
  }

  private KernelSa row(SaSet set, Sa sa, boolean shared, @Nullable TunnelEnds tunnel) {
    return new KernelSa(set, sa.id(), table.isInbound(sa), TrafficSelector.of(sa), shared, tunnel);
  }

  private void activate(List<Sa> sas, List<KernelSa> rows, Deque<NetlinkRequest> undo)
      throws IOException {
    XfrmPolicy icmp = icmpBlock(rows);
    if (!icmpBlocks.containsKey(icmp)) {
      netlink.execute(icmp.block());
      undo.push(icmp.delete());
    }
    for (int i = 0; i < rows.size(); i++) {
      if (rows.get(i).awaitsPort()) {
        continue;
      }
      for (XfrmPolicy policy : policies(rows.get(i))) {
        netlink.execute(policy.require(sas.get(i)));
        undo.push(policy.delete());
      }
    }
    icmpBlocks.merge(icmp, 1, Integer::sum);
    rows.forEach(table::add);
  }

  private IOException rolledBack(Deque<NetlinkRequest> undo, IOException failure) {
    for (NetlinkRequest request : undo) {
      try {
        netlink.executeIfPresent(request);
      } catch (IOException e) {
        failure.addSuppressed(e);
      }
    }
    return failure;
  }

  /** If this fails the set stays in the table, so it can be tried again. */
  void remove(List<KernelSa> rows) throws IOException {
    for (KernelSa row : rows) {
      xfrm.delete(policies(row));
    }
    for (KernelSa row : rows) {
      if (!row.isShared()) {
        netlink.executeIfPresent(XfrmState.delete(row.id()));
      }
    }
    XfrmPolicy icmp = icmpBlock(rows);
    if (icmpBlocks.getOrDefault(icmp, 0) == 1) {
      netlink.executeIfPresent(icmp.delete());
    }
    icmpBlocks.computeIfPresent(icmp, (policy, users) -> users == 1 ? null : users - 1);
    rows.forEach(table::remove);
    rows.stream().map(KernelSa::id).forEach(atLastNumbers::remove);
    lost.remove(rows.get(0).set());
    ranges.remove(rows.get(0).set());
  }

  private SequenceRange rangeOf(SaSet set) {
    return ranges.getOrDefault(set, SequenceRange.WHOLE);
  }

  /** Puts back the policies that the kernel lacks, the guards first. Returns how many. */
  int restorePolicies() throws IOException {
    Set<XfrmPolicy> held = new HashSet<>(xfrm.policies(policy -> policy.owner().equals(owner)));
    int before = held.size();
    List<XfrmPolicy> blocks = new ArrayList<>();
    table.guards().forEach(port -> blocks.addAll(XfrmPolicy.guards(port, owner)));
    blocks.addAll(icmpBlocks.keySet());
    for (XfrmPolicy block : blocks) {
      if (held.add(block)) {
        netlink.execute(block.block());
      }
    }
    for (KernelSa row : table.rows()) {
      for (XfrmPolicy policy : policies(row)) {
        if (!row.awaitsPort() && held.add(policy)) {
          netlink.execute(policy.require(saOf(row)));
        }
      }
    }
    return held.size() - before;
  }

  /**
   * Puts back the SAs that the kernel lacks, and returns how many those were. Their counters are
   * lost, so they accept nothing and send only a farewell.
   */
  int restoreStates() throws IOException {
    Set<SaId> held = xfrm.states(state -> state.owner().equals(owner));
    int missing = 0;
    for (KernelSa row : table.rows()) {
      if (!row.isShared() && !held.contains(row.id()) && !atLastNumbers.contains(row.id())) {
        lost.add(row.set());
        netlink.execute(
            adding(saOf(row), XfrmState.Start.farewell(rangeOf(row.set())), row.tunnel()));
        if (!row.isInbound()) {
          atLastNumbers.add(row.id());
        }
        missing++;
      }
    }
    return missing;
  }

  List<SaSet> takeLost() {
    List<SaSet> taken = List.copyOf(lost);
    lost.clear();
    return taken;
  }

  private static Sa saOf(KernelSa row) {
    return row.set().sas().stream()
        .filter(sa -> sa.id().equals(row.id()))
        .findFirst()
        .orElseThrow();
  }

  /** Removes what an earlier process installed of a set that is not in the table. */
  void removeOrphan(SaSet set) throws IOException {
    suspended.remove(set);
    for (Sa sa : set.sas()) {
      if (table.find(sa.id()) == null && oursInKernel(sa).isPresent()) {
        xfrm.delete(
            policies(row(set, sa, false, null)).stream()
                .filter(policy -> !isWanted(policy))
                .toList());
        netlink.executeIfPresent(XfrmState.delete(sa.id()));
      }
    }
  }

  /** Whether a guard or a set in the table needs the policy. */
  boolean isWanted(XfrmPolicy policy) {
    if (policy.isGuard()) {
      return table.guards().contains(policy.outward().from());
    }
    return icmpBlocks.containsKey(policy) || table.carrying(policy.outward()) != null;
  }

  private List<XfrmPolicy> policies(KernelSa row) {
    return row.flows().stream()
        .map(flow -> XfrmPolicy.forFlow(flow, row.isInbound(), owner))
        .toList();
  }

  private XfrmPolicy icmpBlock(List<KernelSa> rows) {
    TrafficSelector flow = rows.get(0).flows().get(0);
    return XfrmPolicy.portUnreachable(rows.get(0).isInbound() ? flow.reversed() : flow, owner);
  }
}
