package org.sallyport.ipsec.ra;

import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.sallyport.core.esp.SaId;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.esp.SequenceRange;
import org.sallyport.core.esp.WindowEdges;
import org.sallyport.core.net.EncapsulationPort;
import org.sallyport.core.net.Port;
import org.sallyport.ipsec.EspDrops;
import org.sallyport.ipsec.Ipsec;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.ipsec.SaCounters;

/** The application's end of a connection. */
public final class ConnectionHandle implements IpsecConnection {
  private volatile IpsecManagedConnection owner;

  ConnectionHandle(IpsecManagedConnection owner) {
    this.owner = owner;
  }

  /** Returns the owner that it had. */
  IpsecManagedConnection moveTo(IpsecManagedConnection next) {
    IpsecManagedConnection previous = owner;
    owner = next;
    return previous;
  }

  private Ipsec ipsec() {
    return owner.ipsecFor(this);
  }

  @Override
  public Backend backend() {
    return ipsec().backend();
  }

  @Override
  public void guard(InetAddress local, Port port) throws IpsecException {
    ipsec().guard(local, port);
  }

  @Override
  public void release(InetAddress local, Port port) throws IpsecException {
    ipsec().release(local, port);
  }

  @Override
  public void install(SaSet set) throws IpsecException {
    ipsec().install(set);
  }

  @Override
  public void install(SaSet set, SequenceRange outbound) throws IpsecException {
    ipsec().install(set, outbound);
  }

  @Override
  public Optional<WindowEdges> windowEdges(SaSet set) throws IpsecException {
    return ipsec().windowEdges(set);
  }

  @Override
  public boolean closeWindows(SaSet set, WindowEdges edges) throws IpsecException {
    return ipsec().closeWindows(set, edges);
  }

  @Override
  public boolean resume(SaSet set) throws IpsecException {
    return ipsec().resume(set);
  }

  @Override
  public void installForFarewell(SaSet set) throws IpsecException {
    ipsec().installForFarewell(set);
  }

  @Override
  public void suspend(SaSet set) throws IpsecException {
    ipsec().suspend(set);
  }

  @Override
  public void removeOrphans() throws IpsecException {
    ipsec().removeOrphans();
  }

  @Override
  public void remove(SaSet set) throws IpsecException {
    ipsec().remove(set);
  }

  @Override
  public void openTunnelPort(InetAddress local) throws IpsecException {
    ipsec().openTunnelPort(local);
  }

  @Override
  public Optional<EncapsulationPort> natPort(SaSet set) throws IpsecException {
    return ipsec().natPort(set);
  }

  @Override
  public void keepAlive(SaSet set) throws IpsecException {
    ipsec().keepAlive(set);
  }

  @Override
  public Set<SaId> list() throws IpsecException {
    return ipsec().list();
  }

  @Override
  public Optional<SaCounters> counters(SaId sa) throws IpsecException {
    return ipsec().counters(sa);
  }

  @Override
  public Optional<EspDrops> drops() throws IpsecException {
    return ipsec().drops();
  }

  @Override
  public Optional<String> fault() {
    return ipsec().fault();
  }

  @Override
  public List<SaSet> takeLostSets() throws IpsecException {
    return ipsec().takeLostSets();
  }

  @Override
  public void close() {
    owner.closed(this);
  }
}
