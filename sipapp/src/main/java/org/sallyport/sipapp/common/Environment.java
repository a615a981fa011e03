package org.sallyport.sipapp.common;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.sallyport.core.access.FlowToken;
import org.sallyport.core.cluster.ClusterView;
import org.sallyport.core.history.History;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Flow;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.core.settings.Setting;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.cx.ServerName;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.transaction.SipThreads;
import org.sallyport.sip.transport.CoreTransportPolicy;

/** What every CSCF is given. */
public record Environment(
    Supplier<Settings> source,
    InstantSource clock,
    Journal journal,
    History history,
    Supplier<ClusterView> views,
    SipThreads threads,
    LocalRegEvent regEvent) {
  public Settings settings() {
    return source.get();
  }

  public <T> T get(Setting<T> setting) {
    return settings().get(setting);
  }

  /** Who is alive in the cluster. */
  public ClusterView view() {
    return views.get();
  }

  public Instant now() {
    return clock.instant();
  }

  public InetSocketAddress pcscf() {
    return core(SettingKeys.PCSCF_PORT);
  }

  public InetSocketAddress icscf() {
    return core(SettingKeys.ICSCF_PORT);
  }

  public InetSocketAddress scscf() {
    return core(SettingKeys.SCSCF_PORT);
  }

  /** Whether a link of the P-CSCF leads to another node, and not to a phone. */
  public boolean isOnCore(Flow flow) {
    return flow.local().equals(pcscf())
        || (flow.local().getPort() == 0 && settings().isCorePeer(flow.remote().getAddress()));
  }

  /** What the HSS knows us as. To it the S-CSCFs of a cluster are one, so any may end a user. */
  public ServerName scscfName() {
    return new ServerName(
        settings().isClustered()
            ? "sip:scscf." + get(SettingKeys.DOMAIN) + ":" + get(SettingKeys.SCSCF_PORT)
            : scscfUri());
  }

  public String scscfUri() {
    return "sip:" + Addresses.hostPort(scscf());
  }

  /** Whether it is the S-CSCF's port on a node of our cluster, alive or not. */
  public boolean isScscfOfCluster(InetSocketAddress socket) {
    return settings().isNode(socket.getAddress())
        && socket.getPort() == get(SettingKeys.SCSCF_PORT);
  }

  /** Any S-CSCF of a cluster stands in for the others. */
  public boolean isOurScscf(InetSocketAddress socket) {
    return socket.equals(scscf()) || isScscfOfCluster(socket);
  }

  /** Whether one process is the P-CSCF and the only S-CSCF, and so knows all that both know. */
  public boolean isAllInOne() {
    Settings settings = settings();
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
    return policy(local, peer -> settings().isCorePeer(peer));
  }

  public CoreTransportPolicy policy(InetSocketAddress local, Predicate<InetAddress> isPeer) {
    return new CoreTransportPolicy(local, isPeer, new CoreLinks(this));
  }

  private InetSocketAddress core(Setting<Integer> port) {
    return new InetSocketAddress(get(SettingKeys.CORE_ADDRESS), get(port));
  }
}
