package org.sallyport.sipapp.pcscf.register;

import java.util.Optional;
import org.sallyport.core.access.NonIpsecBindings;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.net.Destination;
import org.sallyport.core.sa.Negotiation;
import org.sallyport.core.sa.SaSetEntry;
import org.sallyport.core.settings.PeerKeys;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sip.message.Tokens;
import org.sallyport.sip.transaction.RequestContext;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.CoreTopology;

/** Adds Path and the visited network's headers, and forwards to the I-CSCF (TS 24.229 5.2.2.1). */
record ToHomeNetwork(SettingsSource config, CoreTopology topology, NonIpsecBindings bindings)
    implements Interceptor<RegisterRequest> {
  @Override
  public Step intercept(RegisterRequest request) {
    String domain = config.get(SettingKeys.DOMAIN);
    request.phone = Optional.of(phone(request));
    // "ob": requests will take the phone's own connection (RFC 5626 5.1).
    request.setHeader(
        "Path",
        SipUri.route(
            request.phone.get().flowToken().text(),
            topology.pcscf(),
            request.isOnTls() || request.contactKey().isFlow() ? ";ob" : ""));
    request.prependHeader("Require", "path");
    request.setHeader("P-Visited-Network-ID", domain);
    request.setHeader("P-Charging-Vector", "icid-value=" + Tokens.next() + ";orig-ioi=" + domain);
    Optional<Destination> home = config.get(PeerKeys.HOME_NETWORK);
    if (home.isEmpty()) {
      request.setHeader("Route", SipUri.route("", topology.icscf()));
      return request.forward();
    }
    request.removeHeaders("Route");
    request.context().forward(SipUri.parse(home.get().toString()).orElseThrow());
    request
        .context()
        .expectResponse(
            RequestContext.firstResponseLimit("REGISTER", config.get(PeerKeys.NEXT_HOP_TIMEOUT)),
            () -> false);
    return Step.DONE;
  }

  /** For an unprotected SM1 it is a stand-in, since no 200 can follow. */
  private UeContext phone(RegisterRequest request) {
    return request
        .negotiation()
        .map(Negotiation::ueContext)
        .or(() -> request.ownSet().flatMap(SaSetEntry::ueContext))
        .orElseGet(() -> bindings.ueContext(request.contactKey(), request.mechanism));
  }
}
