package org.sallyport.sipapp.pcscf.route;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sipapp.chain.ChainResponse;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.pcscf.access.SigcompCompartments;

/** Gives the caller our Record-Route entry for its side of the dialog (TS 24.229 5.2.6.3.4). */
record RecordRouteForCaller(CoreTopology topology, Optional<SigcompCompartments> sigcomp)
    implements Interceptor<ChainResponse<OriginatingRequest>> {
  @Override
  public Step intercept(ChainResponse<OriginatingRequest> response) {
    OriginatingRequest request = response.request();
    List<NameAddress> recorded = new ArrayList<>(response.message().addresses("Record-Route"));
    response.removeHeaders("Record-Route");
    if (!request.formsDialog() || response.status() >= 300) {
      return Step.NEXT;
    }
    if (!recorded.isEmpty() && isOurs(recorded.get(recorded.size() - 1))) {
      recorded.remove(recorded.size() - 1);
    }
    if (recorded.isEmpty()) {
      // Or the phone's own Request-URI would choose the next hop inside the core.
      recorded.add(request.route.get(0));
    }
    List<NameAddress> onward = new ArrayList<>(recorded);
    Collections.reverse(onward);
    String remoteTag = response.message().toTag().orElse("");
    String parameters =
        sigcomp.map(it -> it.routeParameters(request.channel(), contact(request))).orElse("");
    recorded.add(
        NameAddress.parse(
            request
                .channel()
                .owner()
                .phoneEntry(
                    request.channel(),
                    parameters,
                    request.message().callId(),
                    remoteTag,
                    onward,
                    Optional.empty())));
    response.setAddresses("Record-Route", recorded);
    return Step.NEXT;
  }

  private static Optional<SipUri> contact(OriginatingRequest request) {
    return request.message().addresses("Contact").stream().findFirst().flatMap(NameAddress::sipUri);
  }

  private boolean isOurs(NameAddress entry) {
    return entry.sipUri().filter(uri -> uri.isAt(topology.pcscf())).isPresent();
  }
}
