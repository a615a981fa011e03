package org.sallyport.sipapp.pcscf.access;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.Transport;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.sa.SaSetEntry;
import org.sallyport.core.sa.SaSetState;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sip.transport.CoreTransportPolicy;
import org.sallyport.sip.transport.PeerChannel;
import org.sallyport.sip.transport.TransportPolicy;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.common.NamedPeers;

/**
 * Decides by port and SA, never by what a message says of itself, whether a request is accepted.
 */
public final class PcscfTransportPolicy implements TransportPolicy {
  private final SettingsSource config;

  private final UeLocator phones;
  private final NamedPeers peers;
  private final CoreTransportPolicy core;

  public PcscfTransportPolicy(SettingsSource config, CoreTopology topology, UeLocator phones) {
    this.config = config;

    this.phones = phones;
    peers = topology.peers();
    core = topology.policy(topology.pcscf(), peers::isPcscfPeer);
  }

  @Override
  public PeerChannel admit(SipMessage request, Flow arrival) throws Refusal {
    Settings settings = config.get();
    int port = arrival.local().getPort();
    if (port == settings.get(SettingKeys.SIP_PORT) || arrival.transport() == Transport.TLS) {
      return withoutSa(request, arrival);
    }
    boolean isProtected =
        settings.protectedPorts().stream().anyMatch(ours -> ours.number() == port);
    return isProtected ? underSa(request, arrival) : core.admit(request, arrival);
  }

  @Override
  public PeerChannel towards(SipUri nextHop) throws Refusal {
    return core.towards(nextHop);
  }

  @Override
  public CompletableFuture<List<PeerChannel>> locate(SipUri nextHop) {
    return nextHop.socket().isPresent()
        ? TransportPolicy.super.locate(nextHop)
        : core.locate(nextHop, peers.resolver(), peers::isPcscfPeer);
  }

  /** TS 33.203 7.1 ports 3, and O.4.2: a handshake alone gains nothing. */
  private PeerChannel withoutSa(SipMessage request, Flow arrival) throws Refusal {
    NonIpsecChannel channel = phones.plainSender(arrival);
    if (request.method().equals("REGISTER")
        || channel.binding().isPresent()
        || opensEmergencyCall(request)
        || channel.owner().isPartyTo(request)) {
      return channel;
    }
    if (arrival.transport() == Transport.TLS) {
      throw new Refusal(
          AccessReason.TLS_NOT_REGISTERED,
          request.method()
              + " came by "
              + arrival
              + ", a connection on which nobody has registered.");
    }
    throw new Refusal(
        AccessReason.UNPROTECTED_MESSAGE,
        request.method()
            + " came by "
            + arrival
            + ", where only REGISTER and emergency calls are heard.");
  }

  private boolean opensEmergencyCall(SipMessage request) {
    // The ACK of a refusal has a To tag, and the INVITE's Request-URI.
    return (request.toTag().isEmpty() || request.method().equals("ACK"))
        && EmergencyService.of(request.requestUri(), config.get()).isPresent();
  }

  /** TS 33.203 7.1 rule 4, and 7.4.2a: a message on the wrong SA is discarded. */
  private PeerChannel underSa(SipMessage request, Flow arrival) throws Refusal {
    SaChannel channel =
        phones
            .protectedSender(arrival)
            .orElseThrow(
                () ->
                    new Refusal(AccessReason.NO_SA, "No SA set has the ports of " + arrival + "."));
    SaSetEntry entry = channel.entry();
    if (arrival.transport() == Transport.UDP && !arrival.local().equals(channel.sentBy())) {
      throw wrongSa(request, entry, "on UDP, requests go from port_uc to port_ps");
    }
    if (entry.state() == SaSetState.TEMPORARY && request.method().equals("REGISTER")) {
      return channel;
    }
    if (entry.carriesService()) {
      phones.used(channel);
    } else if (!entry.isAuthenticated()) {
      throw wrongSa(request, entry, "new SAs carry only the answer to their challenge");
    }
    return channel;
  }

  private static Refusal wrongSa(SipMessage request, SaSetEntry entry, String rule) {
    return new Refusal(
        AccessReason.WRONG_SA, request.method() + " came on the " + entry + ", but " + rule + ".");
  }
}
