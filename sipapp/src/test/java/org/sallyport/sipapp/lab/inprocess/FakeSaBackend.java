package org.sallyport.sipapp.lab.inprocess;

import java.util.Optional;
import java.util.function.Consumer;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.net.EncapsulationPort;
import org.sallyport.core.sa.SaBackend;

/** The SA table's way to the fake IPsec back end. */
final class FakeSaBackend implements SaBackend {
  private final FakeIpsec ipsec;
  private volatile Consumer<SaSet> beforeRemoval = set -> {};

  FakeSaBackend(FakeIpsec ipsec) {
    this.ipsec = ipsec;
  }

  void beforeRemoval(Consumer<SaSet> listener) {
    beforeRemoval = listener;
  }

  @Override
  public void install(SaSet set) {
    ipsec.install(set);
  }

  @Override
  public void remove(SaSet set) {
    beforeRemoval.accept(set);
    ipsec.remove(set);
  }

  @Override
  public void suspend(SaSet set) {
    remove(set);
  }

  @Override
  public boolean resume(SaSet set) {
    install(set);
    return true;
  }

  @Override
  public void discard(SaSet set) {}

  @Override
  public void leave(SaSet set) {}

  @Override
  public Optional<EncapsulationPort> natPort(SaSet set) {
    return ipsec.natPort(set);
  }

  @Override
  public InboundTraffic inboundTraffic(SaSet set) {
    return InboundTraffic.NOTHING;
  }
}
