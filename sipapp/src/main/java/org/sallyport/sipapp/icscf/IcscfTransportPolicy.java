package org.sallyport.sipapp.icscf;

import org.sallyport.core.net.Flow;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sip.transport.CoreTransportPolicy;
import org.sallyport.sip.transport.PeerChannel;
import org.sallyport.sip.transport.TransportPolicy;
import org.sallyport.sipapp.common.CoreTopology;

/**
 * The I-CSCF speaks with the core. It also takes an application server's requests for a user (TS
 * 24.229 5.7.3).
 */
final class IcscfTransportPolicy implements TransportPolicy {
  private final CoreTransportPolicy core;
  private final CoreTransportPolicy coreAndServers;

  IcscfTransportPolicy(SettingsSource config, CoreTopology topology) {
    core = topology.policy(topology.icscf());
    coreAndServers =
        topology.policy(
            topology.icscf(),
            peer -> config.get().isCorePeer(peer) || topology.peers().isServer(peer));
  }

  /** The S-CSCF would take a server's REGISTER, once we have forwarded it, for a P-CSCF's. */
  @Override
  public PeerChannel admit(SipMessage request, Flow arrival) throws Refusal {
    return (request.method().equalsIgnoreCase("REGISTER") ? core : coreAndServers)
        .admit(request, arrival);
  }

  @Override
  public PeerChannel towards(SipUri nextHop) throws Refusal {
    return core.towards(nextHop);
  }
}
