package org.sallyport.sipapp.pcscf.route;

import java.util.List;
import org.sallyport.core.settings.PeerKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sip.transaction.RequestContext;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.CoreTopology;

/** Records our route, and forwards (TS 24.229 5.2.6.3.3). */
record ToCore(SettingsSource config, CoreTopology topology)
    implements Interceptor<OriginatingRequest> {
  @Override
  public Step intercept(OriginatingRequest request) {
    if (request.formsDialog()) {
      request.setHeader("Record-Route", request.channel().owner().coreEntry(topology.pcscf()));
    }
    if (!request.isInDialog()) {
      request.setHeader("P-Charging-Vector", "icid-value=" + request.icid());
    }
    request.setAddresses("Route", request.route);
    request.context().fork(List.of(new RequestContext.Target(request.target, List.of())));
    if (config.get().hasOtherHomeNetwork() && request.is("INVITE")) {
      request.context().expectResponse(config.get(PeerKeys.NEXT_HOP_TIMEOUT), () -> false);
    }
    return Step.DONE;
  }
}
