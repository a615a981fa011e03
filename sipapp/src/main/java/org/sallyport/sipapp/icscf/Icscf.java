package org.sallyport.sipapp.icscf;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import javax.servlet.sip.SipServletRequest;
import org.sallyport.container.Headers;
import org.sallyport.container.SipNode;
import org.sallyport.sipapp.chain.Chain;
import org.sallyport.sipapp.chain.ChainRequest;
import org.sallyport.sipapp.common.CscfServlet;
import org.sallyport.sipapp.common.Environment;
import org.sallyport.sipapp.common.HssClient;

/**
 * The I-CSCF and its chains (TS 24.229 5.3). It leaves Via alone, and does not record its route.
 */
public final class Icscf implements AutoCloseable {
  private final InetSocketAddress address;
  private final Chain<ChainRequest> registers;
  private final Chain<ChainRequest> requests;
  private final SipNode node;

  /**
   * @param neighbour takes a REGISTER to the S-CSCF of this process, if there is one
   */
  public Icscf(
      Environment environment, HssClient hss, Optional<Consumer<SipServletRequest>> neighbour)
      throws IOException {
    address = environment.icscf();
    registers =
        new Chain<>(
            environment.journal(), List.of(new UserAuthorization(environment, hss, neighbour)));
    requests = new Chain<>(environment.journal(), List.of(new UserLocation(environment, hss)));
    node =
        new SipNode(
            "icscf",
            environment.threads(),
            new CscfServlet(this::handle, response -> {}),
            environment.policy(address),
            environment.journal());
  }

  public void listen() throws IOException {
    node.listenInCore(address);
  }

  private void handle(SipServletRequest request) {
    Headers.remove(request, "Route");
    ChainRequest received = new ChainRequest(request);
    (received.is("REGISTER") ? registers : requests).run(received);
  }

  @Override
  public void close() {
    node.close();
  }
}
