package org.sallyport.sipapp.scscf;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.NextHop;
import org.sallyport.core.net.ServletAddress;
import org.sallyport.core.net.Transport;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.ApplicationServer;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sip.SipReason;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sip.transport.CoreTransportPolicy;
import org.sallyport.sip.transport.PeerChannel;
import org.sallyport.sip.transport.TransportPolicy;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.common.NamedPeers;
import org.sallyport.sipapp.scscf.trunk.HopTls;

/** The S-CSCF alone also speaks with application servers and next hops. */
final class ScscfTransportPolicy implements TransportPolicy {
  private final SettingsSource config;
  private final NamedPeers peers;
  private final HopTls tls;
  private final CoreTransportPolicy core;

  ScscfTransportPolicy(SettingsSource config, CoreTopology topology, HopTls tls) {
    this.config = config;
    this.tls = tls;
    peers = topology.peers();
    core =
        topology.policy(
            topology.scscf(),
            peer ->
                config.get().isCorePeer(peer) || PeerTrust.at(peer, topology) != PeerTrust.CORE);
  }

  @Override
  public PeerChannel admit(SipMessage request, Flow arrival) throws Refusal {
    InetAddress sender = arrival.remote().getAddress();
    if (ServletAddress.is(sender) && arrival.transport() != Transport.UDP) {
      throw new Refusal(
          SipReason.UNTRUSTED_PEER,
          "A connection came from the address that stands for the SIP applications.");
    }
    boolean isOverTls = arrival.transport() == Transport.TLS;
    if (isOverTls != peers.tlsPortAt(sender).isPresent()) {
      throw new Refusal(
          SipReason.UNTRUSTED_PEER,
          Addresses.text(sender)
              + (isOverTls
                  ? " is no hop with transport=tls."
                  : " is a hop with transport=tls, and sent a request without TLS."));
    }
    tls.hold(arrival);
    return core.admit(request, arrival);
  }

  /** A hop with TLS gets nothing without it, whatever its Contact or Record-Route says. */
  @Override
  public PeerChannel towards(SipUri nextHop) throws Refusal {
    if (nextHop.host().equalsIgnoreCase(ServletAddress.HOST)
        || nextHop
            .socket()
            .map(InetSocketAddress::getAddress)
            .filter(ServletAddress::is)
            .isPresent()) {
      int port = nextHop.socket().orElse(ServletAddress.of(nextHop.user())).getPort();
      return core.towards(new SipUri("", Addresses.host(ServletAddress.ADDRESS), port, Map.of()));
    }
    Optional<NextHop> secured =
        nextHop.socket().flatMap(socket -> peers.tlsPortAt(socket.getAddress()));
    if (secured.isPresent()) {
      return core.towards(
          new SipUri(
              "", nextHop.host(), secured.get().socket().getPort(), Map.of("transport", "tls")));
    }
    String host =
        ApplicationServer.at(nextHop.host(), config.get())
            .flatMap(ApplicationServer::address)
            .map(Addresses::host)
            .orElse(nextHop.host());
    return core.towards(new SipUri(nextHop.user(), host, nextHop.port(), nextHop.parameters()));
  }

  @Override
  public CompletableFuture<List<PeerChannel>> locate(SipUri nextHop) {
    if (nextHop.socket().isPresent()) {
      return TransportPolicy.super.locate(nextHop);
    }
    Optional<ApplicationServer> server = ApplicationServer.at(nextHop.host(), config.get());
    return server.flatMap(ApplicationServer::address).isPresent()
        ? TransportPolicy.super.locate(nextHop)
        : core.locate(
            nextHop, peers.resolver(), server.isPresent() ? peers::isServer : peers::isOfCore);
  }
}
