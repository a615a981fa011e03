package org.sallyport.sipapp.common;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.sip.transport.CoreTransportPolicy;

/** How a CSCF reaches the other nodes. Any I- or S-CSCF of a cluster can stand in for another. */
record CoreLinks(Environment environment) implements CoreTransportPolicy.Routing {
  /** A node's address is worth forging, and a connection cannot be forged from off its path. */
  @Override
  public boolean needsTcp(InetAddress peer) {
    return environment.settings().isNode(peer) || !environment.get(SettingKeys.CORE_UDP);
  }

  @Override
  public List<InetSocketAddress> serving(InetSocketAddress named) {
    if (environment.isScscfOfCluster(named)) {
      return live(NodeRole.SCSCF, named);
    }
    boolean isIcscf =
        environment.settings().isNode(named.getAddress())
            && named.getPort() == environment.get(SettingKeys.ICSCF_PORT);
    return isIcscf ? live(NodeRole.ICSCF, named) : List.of(named);
  }

  /** The same for all requests from this node, so that those of a dialog keep their order. */
  private List<InetSocketAddress> live(NodeRole role, InetSocketAddress named) {
    return environment
        .view()
        .preferring(named.getAddress(), role, environment.settings().nodeName())
        .stream()
        .map(node -> new InetSocketAddress(node, named.getPort()))
        .toList();
  }
}
