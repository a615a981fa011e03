package org.sallyport.sipapp.scscf;

import java.util.List;
import java.util.Optional;
import org.sallyport.container.Headers;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.CoreTopology;

/**
 * Passes a request on along its dialog's route. The sender's P-CSCF has checked that, or {@link
 * Border} has, or the sender is a server.
 */
record InDialog(SettingsSource config, CoreTopology topology, TrustDomainBoundary boundary)
    implements Interceptor<ScscfRequest> {
  @Override
  public Step intercept(ScscfRequest routed) throws Refusal {
    if (!routed.context().isInDialog()) {
      return Step.NEXT;
    }
    List<String> route = Headers.entries(routed.request(), "Route");
    Optional<SipUri> next =
        SipUri.parse(
            route.isEmpty()
                ? routed.original().requestUri()
                : NameAddress.parse(route.get(0)).uri());
    PeerTrust to = next.map(uri -> PeerTrust.at(uri, config.get())).orElse(PeerTrust.CORE);
    // The sender chooses the Request-URI, so it must not lead to just any host or port.
    if (route.isEmpty() && next.filter(target -> mayEndAt(routed, target, to)).isEmpty()) {
      throw new Refusal(
          CoreReason.UNKNOWN_DIALOG,
          "The route ends here, and the target is neither in core-peers nor the dialog's server.");
    }
    // A caller asks for privacy once, and not in each later request.
    Headers.remove(routed.request(), "P-Asserted-Identity", "P-Access-Network-Info");
    routed.isBesideServer |= to == PeerTrust.SERVER || routed.wasBesideServer();
    if (to == PeerTrust.HOP) {
      return boundary.leave(routed, next.orElseThrow());
    }
    routed.recordRoute();
    return routed.forward();
  }

  private boolean mayEndAt(ScscfRequest routed, SipUri target, PeerTrust to) {
    return switch (to) {
      case SERVER -> routed.wasBesideServer();
      case HOP -> routed.from == PeerTrust.SERVER;
      case CORE -> routed.from != PeerTrust.HOP && isPeer(target);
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
