package org.sallyport.sipapp.pcscf.route;

import java.util.List;
import javax.servlet.sip.SipServletRequest;
import org.sallyport.container.Headers;
import org.sallyport.sip.message.Tokens;
import org.sallyport.sip.transaction.RequestContext;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.CoreTopology;

/** Records our route, and forwards (TS 24.229 5.2.6.3.3). */
public record ToCore(CoreTopology topology) implements Interceptor<OriginatingRequest> {
  @Override
  public Step intercept(OriginatingRequest request) {
    SipServletRequest onward = request.request();
    if (request.formsDialog()) {
      Headers.set(onward, "Record-Route", request.channel().owner().coreEntry(topology.pcscf()));
    }
    if (!request.context().isInDialog()) {
      Headers.set(onward, "P-Charging-Vector", "icid-value=" + Tokens.next());
    }
    Headers.set(onward, "Route", request.route);
    request.context().fork(List.of(new RequestContext.Target(request.target, List.of())));
    return Step.DONE;
  }
}
