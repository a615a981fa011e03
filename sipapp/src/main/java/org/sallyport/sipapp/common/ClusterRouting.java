package org.sallyport.sipapp.common;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import org.sallyport.core.net.ServletAddress;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.core.settings.PairKeys;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sip.transport.CoreTransportPolicy;

/** How a CSCF reaches the other nodes. Any I- or S-CSCF of a cluster can stand in for another. */
record ClusterRouting(SettingsSource config, CoreTopology topology)
    implements CoreTransportPolicy.Routing {
  /** A node's address is worth forging, and a connection cannot be forged from off its path. */
  @Override
  public boolean needsTcp(InetAddress peer) {
    return !ServletAddress.is(peer)
        && (config.get().isNode(peer) || !config.get(SettingKeys.CORE_UDP));
  }

  @Override
  public List<InetSocketAddress> serving(InetSocketAddress named) {
    if (topology.isScscfOfCluster(named)) {
      return live(NodeRole.SCSCF, named);
    }
    if (config.get(PairKeys.PAIRS).stream()
        .anyMatch(pair -> pair.address().equals(named.getAddress()))) {
      // A connection that fails may have led to the node that served before.
      return List.of(named, named);
    }
    boolean isIcscf =
        config.get().isNode(named.getAddress())
            && named.getPort() == config.get(SettingKeys.ICSCF_PORT);
    return isIcscf ? live(NodeRole.ICSCF, named) : List.of(named);
  }

  /** The same for all requests from this node, so that those of a dialog keep their order. */
  private List<InetSocketAddress> live(NodeRole role, InetSocketAddress named) {
    return topology.view().preferring(named.getAddress(), role, config.get().nodeName()).stream()
        .map(node -> new InetSocketAddress(node, named.getPort()))
        .toList();
  }
}
