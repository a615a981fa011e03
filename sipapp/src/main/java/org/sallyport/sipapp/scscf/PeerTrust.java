package org.sallyport.sipapp.scscf;

import java.net.InetAddress;
import org.sallyport.core.settings.ApplicationServer;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sip.message.ViaHop;
import org.sallyport.sip.transaction.RequestContext;
import org.sallyport.sipapp.chain.ChainRequest;
import org.sallyport.sipapp.common.CoreTopology;

/** Who is at an address that the S-CSCF speaks with. {@link NamedPeers} keeps the three apart. */
enum PeerTrust {
  /** Believed about everything. */
  CORE,
  /** Believed about identities, and nothing else. */
  SERVER,
  /** A next hop of the setting routes. Believed about nothing. */
  HOP;

  /** For an address that the transport policy admits. */
  static PeerTrust at(InetAddress address, CoreTopology topology) {
    if (topology.peers().isServer(address)) {
      return SERVER;
    }
    return topology.peers().routesAt(address).isEmpty() ? CORE : HOP;
  }

  /** Whether it comes from a server, directly or through an I-CSCF, which adds one Via. */
  static boolean isServersRequest(ChainRequest request, CoreTopology topology) {
    PeerTrust sender = of(request.context(), topology);
    return sender == SERVER
        || (sender == CORE
            && request.message().vias().stream()
                .skip(1)
                .limit(1)
                .anyMatch(
                    via ->
                        via.flatMap(ViaHop::source)
                            .filter(topology.peers()::isServer)
                            .isPresent()));
  }

  /** A name that is no server's may lead only into the core. */
  static PeerTrust at(SipUri uri, CoreTopology topology) {
    return ApplicationServer.at(uri.host(), topology.config().get()).isPresent()
        ? SERVER
        : uri.socket().map(socket -> at(socket.getAddress(), topology)).orElse(CORE);
  }

  /**
   * The sender. It is of the core only if the settings say so, since a server may have left them
   * while its request waited.
   */
  static PeerTrust of(RequestContext context, CoreTopology topology) {
    InetAddress sender = context.arrival().remote().getAddress();
    if (topology.peers().isOfCore(sender)) {
      return CORE;
    }
    return topology.peers().isServer(sender) ? SERVER : HOP;
  }
}
