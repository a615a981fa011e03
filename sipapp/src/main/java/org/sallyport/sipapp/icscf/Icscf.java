package org.sallyport.sipapp.icscf;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.function.Predicate;
import org.sallyport.container.SipNode;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sip.transaction.SipThreads;
import org.sallyport.sip.transport.LoopbackTransport;
import org.sallyport.sipapp.chain.Chain;
import org.sallyport.sipapp.common.AnswerOptions;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.common.HssClient;

/** The I-CSCF's node, and its interceptors (TS 24.229 5.3). */
public final class Icscf implements AutoCloseable {
  private final InetSocketAddress address;
  private final SipNode node;

  public Icscf(
      SettingsSource config,
      Journal journal,
      CoreTopology topology,
      SipThreads threads,
      HssClient hss,
      Predicate<Impu> isRegisteredHere)
      throws IOException {
    address = topology.icscf();
    ScscfSelection selection = new ScscfSelection(config, topology);
    IcscfServlet servlet =
        new IcscfServlet(
            new Chain<>(journal, List.of(new UserAuthorization(config, hss, selection))),
            new Chain<>(
                journal,
                List.of(
                    new AnswerOptions(config),
                    new UserLocation(config, hss, selection, isRegisteredHere))));
    node = new SipNode(threads, servlet, new IcscfTransportPolicy(config, topology), journal);
    node.protectBy(topology.tls());
  }

  public void listen(LoopbackTransport loopback) throws IOException {
    node.listenInCore(address, loopback);
  }

  @Override
  public void close() {
    node.close();
  }
}
