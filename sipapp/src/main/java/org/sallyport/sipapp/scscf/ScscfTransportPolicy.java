package org.sallyport.sipapp.scscf;

import java.net.InetAddress;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Flow;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.ApplicationServer;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sip.transport.CoreTransportPolicy;
import org.sallyport.sip.transport.PeerChannel;
import org.sallyport.sip.transport.TransportPolicy;
import org.sallyport.sipapp.common.Environment;

/** The S-CSCF alone also speaks with application servers and next hops. */
final class ScscfTransportPolicy implements TransportPolicy {
  private final Environment environment;
  private final CoreTransportPolicy core;

  ScscfTransportPolicy(Environment environment) {
    this.environment = environment;
    core = environment.policy(environment.scscf(), this::isKnown);
  }

  @Override
  public PeerChannel admit(SipMessage request, Flow arrival) throws Refusal {
    return core.admit(request, arrival);
  }

  @Override
  public PeerChannel towards(SipUri nextHop) throws Refusal {
    Settings settings = environment.settings();
    if (settings.get(SettingKeys.APPLICATION_SERVERS).isEmpty()) {
      return core.towards(nextHop);
    }
    String host =
        ApplicationServer.at(nextHop.host(), settings).map(Addresses::host).orElse(nextHop.host());
    return core.towards(new SipUri(nextHop.user(), host, nextHop.port(), nextHop.parameters()));
  }

  private boolean isKnown(InetAddress address) {
    Settings settings = environment.settings();
    return settings.isCorePeer(address) || PeerTrust.at(address, settings) != PeerTrust.CORE;
  }
}
