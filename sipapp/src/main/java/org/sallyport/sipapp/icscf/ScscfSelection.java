package org.sallyport.sipapp.icscf;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.cx.ServerName;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sip.transaction.RequestContext;
import org.sallyport.sipapp.chain.ChainRequest;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.CoreTopology;

/** Picks the S-CSCF from what the HSS has named, and sends a request there. */
record ScscfSelection(SettingsSource config, CoreTopology topology) {

  static Step forward(ChainRequest request, String uri, ServerName scscf) {
    request
        .context()
        .fork(List.of(new RequestContext.Target(uri, List.of(SipUri.looseRoute(scscf.uri())))));
    return Step.DONE;
  }

  /** Ours, unless the HSS names a peer. Some HSSs fill in a name of their own configuration. */
  ServerName reachable(Optional<ServerName> named, String user) {
    Settings settings = config.get();
    return named
        .filter(
            name ->
                SipUri.parse(name.uri())
                    .flatMap(SipUri::socket)
                    .map(InetSocketAddress::getAddress)
                    .filter(settings::isOutsidePeer)
                    .isPresent())
        .orElseGet(() -> ours(user));
  }

  /** In a cluster a user keeps to one node, since only the one that challenged knows XRES. */
  ServerName ours(String user) {
    InetSocketAddress own = topology.scscf();
    InetAddress node =
        topology.view().ranked(NodeRole.SCSCF, user).stream().findFirst().orElse(own.getAddress());
    return new ServerName("sip:" + Addresses.hostPort(new InetSocketAddress(node, own.getPort())));
  }
}
