package org.sallyport.state.sa;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.sallyport.core.esp.SaId;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.esp.SequenceRange;
import org.sallyport.core.net.EncapsulationPort;
import org.sallyport.core.sa.SaBackend;
import org.sallyport.core.secagree.Spi;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.ipsec.SaCounters;
import org.sallyport.ipsec.ra.IpsecConnection;
import org.sallyport.ipsec.ra.IpsecConnectionFactory;

/** The table's back end, through the resource adapter. */
final class AdapterBackend implements SaBackend {
  private final IpsecConnectionFactory adapter;
  private final LeftSets left;
  private final SequenceRange outbound;
  private volatile Consumer<SaSet> beforeRemoval = set -> {};

  AdapterBackend(IpsecConnectionFactory adapter, LeftSets left, SequenceRange outbound) {
    this.outbound = outbound;
    this.left = left;
    this.adapter = adapter;
  }

  void beforeRemoval(Consumer<SaSet> listener) {
    beforeRemoval = listener;
  }

  @Override
  public void install(SaSet set) throws Failure {
    try (IpsecConnection ipsec = adapter.getConnection()) {
      ipsec.install(set, outbound);
    } catch (IpsecException | IllegalStateException e) {
      throw new Failure(String.valueOf(e.getMessage()), e);
    }
  }

  @Override
  public void suspend(SaSet set) throws Failure {
    beforeRemoval.accept(set);
    try (IpsecConnection ipsec = adapter.getConnection()) {
      ipsec.suspend(set);
    } catch (IpsecException | IllegalStateException e) {
      throw new Failure(String.valueOf(e.getMessage()), e);
    }
  }

  @Override
  public boolean resume(SaSet set) throws Failure {
    try (IpsecConnection ipsec = adapter.getConnection()) {
      return ipsec.resume(set);
    } catch (IpsecException | IllegalStateException e) {
      throw new Failure(String.valueOf(e.getMessage()), e);
    }
  }

  @Override
  public void remove(SaSet set) throws Failure {
    beforeRemoval.accept(set);
    discard(set);
  }

  @Override
  public void discard(SaSet set) throws Failure {
    try (IpsecConnection ipsec = adapter.getConnection()) {
      ipsec.remove(set);
    } catch (IpsecException | IllegalStateException e) {
      throw new Failure(String.valueOf(e.getMessage()), e);
    }
  }

  List<SaSet> takeLostSets() {
    try (IpsecConnection ipsec = adapter.getConnection()) {
      return ipsec.takeLostSets();
    } catch (IpsecException e) {
      throw new IllegalStateException(e.getMessage(), e);
    }
  }

  @Override
  public void leave(SaSet set) {
    left.add(set.pcscf());
  }

  @Override
  public Optional<EncapsulationPort> natPort(SaSet set) throws Failure {
    try (IpsecConnection ipsec = adapter.getConnection()) {
      return ipsec.natPort(set);
    } catch (IpsecException | IllegalStateException e) {
      throw new Failure(String.valueOf(e.getMessage()), e);
    }
  }

  @Override
  public InboundTraffic inboundTraffic(SaSet set) {
    List<SaCounters> inbound = new ArrayList<>();
    try (IpsecConnection ipsec = adapter.getConnection()) {
      for (Spi spi : List.of(set.pcscf().spiS(), set.pcscf().spiC())) {
        ipsec.counters(new SaId(set.pcscfAddress(), spi)).ifPresent(inbound::add);
      }
    } catch (IpsecException | IllegalStateException e) {
      return InboundTraffic.NOTHING;
    }
    if (inbound.stream().anyMatch(counters -> counters.packets() > 0)) {
      return InboundTraffic.GOOD_ESP;
    }
    return inbound.stream().anyMatch(counters -> counters.integrityFailures() > 0)
        ? InboundTraffic.ONLY_BAD_ESP
        : InboundTraffic.NOTHING;
  }
}
