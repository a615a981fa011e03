package org.sallyport.sipapp.scscf;

import java.net.InetAddress;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Flow;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.ApplicationServer;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sip.transport.CoreTransportPolicy;
import org.sallyport.sip.transport.PeerChannel;
import org.sallyport.sip.transport.TransportPolicy;
import org.sallyport.sipapp.common.CoreTopology;

/** The S-CSCF alone also speaks with application servers and next hops. */
final class ScscfTransportPolicy implements TransportPolicy {
  private final SettingsSource config;

  private final CoreTransportPolicy core;

  ScscfTransportPolicy(SettingsSource config, CoreTopology topology) {
    this.config = config;

    core = topology.policy(topology.scscf(), this::isKnown);
  }

  @Override
  public PeerChannel admit(SipMessage request, Flow arrival) throws Refusal {
    return core.admit(request, arrival);
  }

  @Override
  public PeerChannel towards(SipUri nextHop) throws Refusal {
    Settings settings = config.get();
    if (settings.get(SettingKeys.APPLICATION_SERVERS).isEmpty()) {
      return core.towards(nextHop);
    }
    String host =
        ApplicationServer.at(nextHop.host(), settings).map(Addresses::host).orElse(nextHop.host());
    return core.towards(new SipUri(nextHop.user(), host, nextHop.port(), nextHop.parameters()));
  }

  private boolean isKnown(InetAddress address) {
    Settings settings = config.get();
    return settings.isCorePeer(address) || PeerTrust.at(address, settings) != PeerTrust.CORE;
  }
}
