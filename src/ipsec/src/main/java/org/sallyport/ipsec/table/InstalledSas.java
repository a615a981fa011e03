package org.sallyport.ipsec.table;

import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.esp.Sa;
import org.sallyport.core.esp.SaId;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.esp.Side;
import org.sallyport.core.esp.WindowEdges;
import org.sallyport.core.secagree.SaEnd;
import org.sallyport.core.secagree.Spi;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.ipsec.nat.TunnelEnds;

/**
 * The guarded ports and the SAs that this process holds. Any thread may look things up; the back
 * end makes changes one at a time.
 *
 * @param <T> what the back end keeps for each SA
 */
public final class InstalledSas<T extends InstalledSas.Row> {
  /** One SA. */
  public interface Row {
    SaSet set();

    SaId id();

    boolean isInbound();

    List<TrafficSelector> flows();

    /** Shared by the rows of a set. Null in transport mode. */
    @Nullable TunnelEnds tunnel();
  }

  private final Side side;
  private final Set<LocalPort> guards = ConcurrentHashMap.newKeySet();
  private final Map<SaId, T> byId = new ConcurrentHashMap<>();

  /** The inbound flows of a set mirror its outbound ones, so they need no index. */
  private final Map<TrafficSelector, T> byOutboundFlow = new ConcurrentHashMap<>();

  public InstalledSas(Side side) {
    this.side = side;
  }

  /** The set itself, for the back end to change. */
  public Set<LocalPort> guards() {
    return guards;
  }

  public boolean isInbound(Sa sa) {
    return sa.receiver() == side;
  }

  /** Refuses SAs whose port is not guarded, or whose SPI or ports another set has. */
  public void checkFree(List<Sa> sas) throws IpsecException {
    for (Sa sa : sas) {
      if (byId.containsKey(sa.id())) {
        throw new IpsecException("The SA " + sa.id() + " exists already. Remove its set first.");
      }
      if (!isInbound(sa)) {
        checkFree(sa);
      }
    }
  }

  private void checkFree(Sa outbound) throws IpsecException {
    for (TrafficSelector flow : TrafficSelector.of(outbound)) {
      if (!guards.contains(flow.from())) {
        throw new IpsecException("The port " + flow.from() + " is not guarded. Guard it first.");
      }
      if (byOutboundFlow.containsKey(flow)) {
        throw new IpsecException("Another SA carries " + flow + ". Remove its set first.");
      }
    }
  }

  public void add(T row) {
    byId.put(row.id(), row);
    if (!row.isInbound()) {
      row.flows().forEach(flow -> byOutboundFlow.put(flow, row));
    }
  }

  public void remove(T row) {
    byId.remove(row.id());
    if (!row.isInbound()) {
      row.flows().forEach(byOutboundFlow::remove);
    }
  }

  /** The rows of this very set: none of another that has the same SPIs. */
  public List<T> rowsOf(SaSet set) {
    return set.ids().stream()
        .map(byId::get)
        .filter(row -> row != null && row.set().equals(set))
        .toList();
  }

  /** The inbound rows of this very set. */
  public List<T> inboundOf(SaSet set) {
    return rowsOf(set).stream().filter(Row::isInbound).toList();
  }

  /** Our end of the set. */
  public SaEnd endOf(SaSet set) {
    return side == Side.PCSCF ? set.pcscf() : set.ue();
  }

  /** Empty unless each inbound SA of the set has its highest number in the map. */
  public Optional<WindowEdges> edges(SaSet set, Map<Spi, Long> highest) {
    Long server = highest.get(endOf(set).spiS());
    Long client = highest.get(endOf(set).spiC());
    return server == null || client == null
        ? Optional.empty()
        : Optional.of(new WindowEdges(server, client));
  }

  /** Empty unless the set is here, and has one. */
  public Optional<TunnelEnds> tunnelOf(SaSet set) {
    return rowsOf(set).stream().findFirst().map(Row::tunnel);
  }

  public Side side() {
    return side;
  }

  public @Nullable T find(SaId id) {
    return byId.get(id);
  }

  public @Nullable T carrying(TrafficSelector outbound) {
    return byOutboundFlow.get(outbound);
  }

  /** A view, in no order. */
  public Collection<T> rows() {
    return byId.values();
  }

  public Set<SaId> ids() {
    return new HashSet<>(byId.keySet());
  }

  public boolean isEmpty() {
    return byId.isEmpty();
  }
}
