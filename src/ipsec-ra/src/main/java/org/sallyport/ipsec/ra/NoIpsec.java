package org.sallyport.ipsec.ra;

import java.net.InetAddress;
import java.util.Optional;
import java.util.Set;
import org.sallyport.core.esp.SaId;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.esp.SequenceRange;
import org.sallyport.core.net.EncapsulationPort;
import org.sallyport.core.net.Port;
import org.sallyport.ipsec.EspDrops;
import org.sallyport.ipsec.Ipsec;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.ipsec.SaCounters;

/** The back end of a node that is no P-CSCF. It needs no privilege, and takes no SA. */
final class NoIpsec implements Ipsec {
  private static final String WHY = "This node has no pcscf role.";

  @Override
  public Backend backend() {
    return new Backend("none", WHY);
  }

  /** No protected port is open here. */
  @Override
  public void guard(InetAddress local, Port port) {}

  @Override
  public void release(InetAddress local, Port port) {}

  @Override
  public void openTunnelPort(InetAddress local) {}

  @Override
  public Optional<EncapsulationPort> natPort(SaSet set) {
    return Optional.empty();
  }

  @Override
  public void keepAlive(SaSet set) {}

  @Override
  public void install(SaSet set) throws IpsecException {
    throw new IpsecException(WHY);
  }

  @Override
  public void install(SaSet set, SequenceRange outbound) throws IpsecException {
    throw new IpsecException(WHY);
  }

  @Override
  public void installForFarewell(SaSet set) throws IpsecException {
    throw new IpsecException(WHY);
  }

  @Override
  public boolean resume(SaSet set) {
    return false;
  }

  @Override
  public void removeOrphans() {}

  @Override
  public void remove(SaSet set) {}

  @Override
  public Set<SaId> list() {
    return Set.of();
  }

  @Override
  public Optional<SaCounters> counters(SaId sa) {
    return Optional.empty();
  }

  @Override
  public Optional<EspDrops> drops() {
    return Optional.empty();
  }

  @Override
  public void close() {}
}
