package org.sallyport.sipapp.lab.inprocess;

import java.net.InetAddress;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.sallyport.core.esp.SaId;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.net.EncapsulationPort;
import org.sallyport.core.net.Port;
import org.sallyport.ipsec.EspDrops;
import org.sallyport.ipsec.SaCounters;
import org.sallyport.ipsec.ra.IpsecConnection;

/** Records which SAs are installed, and does no ESP: the protected ports carry clear text. */
final class FakeIpsec implements IpsecConnection {
  private final Set<SaId> installed = ConcurrentHashMap.newKeySet();
  private final AtomicBoolean faulty = new AtomicBoolean();

  /** Makes the next install throw, as a bug in the server would. */
  void throwOnce() {
    faulty.set(true);
  }

  @Override
  public Backend backend() {
    return new Backend("fake", "The server runs in the test's JVM.");
  }

  @Override
  public void guard(InetAddress local, Port port) {}

  @Override
  public void release(InetAddress local, Port port) {}

  @Override
  public void openTunnelPort(InetAddress local) {}

  @Override
  public void install(SaSet set) {
    if (faulty.getAndSet(false)) {
      throw new UnsupportedOperationException("A fault that a test asked for");
    }
    installed.addAll(set.ids());
  }

  @Override
  public boolean resume(SaSet set) {
    return false;
  }

  @Override
  public void installForFarewell(SaSet set) {
    install(set);
  }

  @Override
  public void removeOrphans() {}

  @Override
  public void remove(SaSet set) {
    set.ids().forEach(installed::remove);
  }

  @Override
  public Optional<EncapsulationPort> natPort(SaSet set) {
    return Optional.empty();
  }

  @Override
  public void keepAlive(SaSet set) {}

  @Override
  public Set<SaId> list() {
    return Set.copyOf(installed);
  }

  @Override
  public Optional<SaCounters> counters(SaId sa) {
    return installed.contains(sa) ? Optional.of(new SaCounters(0, 0, 0)) : Optional.empty();
  }

  @Override
  public Optional<EspDrops> drops() {
    return Optional.empty();
  }

  @Override
  public void close() {}
}
