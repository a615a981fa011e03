package org.sallyport.sipapp.scscf;

import java.util.List;
import java.util.Optional;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.scscf.trunk.HopDigest;
import org.sallyport.sipapp.scscf.trunk.OutsideCalls;

/**
 * Passes a request on along its dialog's route. The sender's P-CSCF has checked that, or {@link
 * TrustDomainBoundary} has, or the sender is a server.
 */
record InDialog(
    SettingsSource config,
    CoreTopology topology,
    TrustDomainBoundary boundary,
    HopDigest digest,
    OutsideCalls outsideCalls)
    implements Interceptor<ScscfRequest> {
  @Override
  public Step intercept(ScscfRequest request) throws Refusal {
    if (!request.isInDialog()) {
      return Step.NEXT;
    }
    List<NameAddress> route = request.message().addresses("Route");
    Optional<SipUri> next = route.isEmpty() ? request.message().sipUri() : route.get(0).sipUri();
    PeerTrust to = next.map(uri -> PeerTrust.at(uri, topology)).orElse(PeerTrust.CORE);
    // The sender chooses the Request-URI, so it must not lead to just any host or port.
    if (route.isEmpty() && next.filter(target -> mayEndAt(request, target, to)).isEmpty()) {
      throw new Refusal(
          CoreReason.UNKNOWN_DIALOG,
          "The route ends here, and the target is neither in core-peers nor the dialog's server.");
    }
    // A caller asks for privacy once, and not in each later request.
    request.removeHeaders("P-Asserted-Identity", "P-Access-Network-Info", "Cellular-Network-Info");
    request.isBesideServer |= to == PeerTrust.SERVER || request.wasBesideServer();
    if (to == PeerTrust.HOP || request.from == PeerTrust.HOP) {
      outsideCalls.passing(request, request.from == PeerTrust.HOP);
    }
    if (to == PeerTrust.HOP) {
      digest.prepare(
          request,
          next.flatMap(SipUri::socket).orElseThrow().getAddress(),
          outsideCalls.routeOf(request.message()));
      return boundary.leave(request, next.orElseThrow());
    }
    request.recordRoute();
    return request.forward();
  }

  private boolean mayEndAt(ScscfRequest request, SipUri target, PeerTrust to) {
    return switch (to) {
      case SERVER -> request.wasBesideServer();
      case HOP -> request.from == PeerTrust.SERVER;
      case CORE -> request.from != PeerTrust.HOP && isPeer(target);
    };
  }

  private boolean isPeer(SipUri target) {
    return target
        .socket()
        .filter(socket -> !socket.equals(topology.scscf()))
        .filter(socket -> config.get().isOutsidePeer(socket.getAddress()))
        .isPresent();
  }
}
