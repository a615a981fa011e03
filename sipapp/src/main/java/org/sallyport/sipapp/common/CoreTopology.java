package org.sallyport.sipapp.common;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.sallyport.core.access.FlowToken;
import org.sallyport.core.cluster.ClusterView;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Flow;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.core.settings.PeerKeys;
import org.sallyport.core.settings.Setting;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.cx.ServerName;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sip.transport.CoreTransportPolicy;
import org.sallyport.tls.NodeTls;

/** Where the CSCFs of this node, and of its cluster, are. */
public record CoreTopology(
    SettingsSource config, Supplier<ClusterView> views, NamedPeers peers, NodeTls tls) {
  /** The user part of the S-CSCF's Service-Route entry. */
  public static final String ORIGINATING = "orig";

  /** Who is alive in the cluster. */
  public ClusterView view() {
    return views.get();
  }

  public InetSocketAddress pcscf() {
    return new InetSocketAddress(config.get().pcscfAddress(), config.get(SettingKeys.PCSCF_PORT));
  }

  public InetSocketAddress icscf() {
    return core(SettingKeys.ICSCF_PORT);
  }

  public InetSocketAddress scscf() {
    return core(SettingKeys.SCSCF_PORT);
  }

  /** Whether a flow of the P-CSCF leads to another node, and not to a phone. */
  public boolean isOnCore(Flow flow) {
    return flow.local().equals(pcscf())
        || (flow.local().getPort() == 0 && peers.isPcscfPeer(flow.remote().getAddress()));
  }

  /** Where next hops open TLS connections. */
  public Optional<InetSocketAddress> scscfOverTls() {
    return config
        .get(PeerKeys.SCSCF_TLS_PORT)
        .map(port -> new InetSocketAddress(peers.coreAddress(), port));
  }

  /** Whether a REGISTER with this Path has come through a P-CSCF of this node or its cluster. */
  public boolean isThroughOurPcscf(List<NameAddress> path) {
    return path.stream()
        .flatMap(entry -> entry.sipUri().flatMap(SipUri::socket).stream())
        .anyMatch(socket -> socket.equals(pcscf()) || config.get().isNode(socket.getAddress()));
  }

  public ServerName scscfName() {
    return ServerName.ofScscf(config.get());
  }

  public String scscfUri() {
    return "sip:" + Addresses.hostPort(scscf());
  }

  /** Whether it is the S-CSCF's port on a node of our cluster, alive or not. */
  public boolean isScscfOfCluster(InetSocketAddress socket) {
    return config.get().isNode(socket.getAddress())
        && socket.getPort() == config.get(SettingKeys.SCSCF_PORT);
  }

  /** Whether the socket is neither on our core address nor on a peer of the P-CSCF. */
  public boolean isOutsideCore(InetSocketAddress socket) {
    return !socket.getAddress().equals(config.get(SettingKeys.CORE_ADDRESS))
        && !peers.isPcscfPeer(socket.getAddress());
  }

  /** Any S-CSCF of a cluster stands in for the others. */
  public boolean isOurScscf(InetSocketAddress socket) {
    return !config.get().hasOtherHomeNetwork()
        && (socket.equals(scscf())
            || isScscfOfCluster(socket)
            || scscfOverTls().filter(socket::equals).isPresent());
  }

  /** Whether one process is the P-CSCF and the only S-CSCF, and so knows all that both know. */
  public boolean isAllInOne() {
    Settings settings = config.get();
    return !settings.isClustered()
        && settings.runs(NodeRole.PCSCF)
        && settings.runs(NodeRole.SCSCF);
  }

  /** The phone's flow token, if the Path leads through this node's P-CSCF. */
  public Optional<FlowToken> ownFlow(List<String> path) {
    return path.stream()
        .flatMap(entry -> NameAddress.parse(entry).sipUri().stream())
        .filter(uri -> uri.isAt(pcscf()))
        .map(uri -> new FlowToken(uri.user()))
        .findFirst();
  }

  public CoreTransportPolicy policy(InetSocketAddress local) {
    return policy(local, peer -> config.get().isCorePeer(peer));
  }

  public CoreTransportPolicy policy(InetSocketAddress local, Predicate<InetAddress> isPeer) {
    return new CoreTransportPolicy(local, isPeer, new ClusterRouting(config, this));
  }

  private InetSocketAddress core(Setting<Integer> port) {
    return new InetSocketAddress(config.get(SettingKeys.CORE_ADDRESS), config.get(port));
  }
}
