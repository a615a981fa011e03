package org.sallyport.sipapp.pcscf.route;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import javax.servlet.sip.SipServletResponse;
import org.sallyport.container.Headers;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sipapp.chain.ChainResponse;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.pcscf.access.SigcompCompartments;

/** Gives the caller our Record-Route entry for its side of the dialog (TS 24.229 5.2.6.3.4). */
public record RecordRouteForCaller(CoreTopology topology, Optional<SigcompCompartments> sigcomp)
    implements Interceptor<ChainResponse<OriginatingRequest>> {
  @Override
  public Step intercept(ChainResponse<OriginatingRequest> answer) {
    OriginatingRequest asked = answer.asked();
    SipServletResponse response = answer.response();
    List<String> recorded = new ArrayList<>(Headers.entries(response, "Record-Route"));
    Headers.remove(response, "Record-Route");
    if (!asked.formsDialog() || answer.status() >= 300) {
      return Step.NEXT;
    }
    if (!recorded.isEmpty() && isOurs(recorded.get(recorded.size() - 1))) {
      recorded.remove(recorded.size() - 1);
    }
    if (recorded.isEmpty()) {
      // Or the phone's own Request-URI would choose the next hop inside the core.
      recorded.add(asked.route.get(0));
    }
    List<String> onward = new ArrayList<>(recorded);
    Collections.reverse(onward);
    String remoteTag = Headers.addresses(response, "To").get(0).parameter("tag").orElse("");
    String parameters =
        sigcomp.map(it -> it.routeParameters(asked.channel(), contact(asked))).orElse("");
    recorded.add(
        asked
            .channel()
            .owner()
            .phoneEntry(asked.channel(), parameters, asked.original().callId(), remoteTag, onward));
    Headers.set(response, "Record-Route", recorded);
    return Step.NEXT;
  }

  private static Optional<SipUri> contact(OriginatingRequest request) {
    return request.original().entries("Contact").stream()
        .findFirst()
        .flatMap(entry -> NameAddress.parse(entry).sipUri());
  }

  private boolean isOurs(String entry) {
    return NameAddress.parse(entry).sipUri().filter(uri -> uri.isAt(topology.pcscf())).isPresent();
  }
}
