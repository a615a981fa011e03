package org.sallyport.sipapp.pcscf.route;

import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javax.servlet.sip.SipServletRequest;
import org.sallyport.container.Headers;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.pcscf.access.DialogOwner;
import org.sallyport.sipapp.pcscf.access.SigcompCompartments;
import org.sallyport.sipapp.pcscf.access.StripNetworkHeaders;

/**
 * Records our route for the phone's side, and sends the request on its leg (TS 24.229 5.2.6.4.3).
 */
public record ForwardToUe(CoreTopology topology, Optional<SigcompCompartments> sigcomp)
    implements Interceptor<TerminatingRequest> {
  @Override
  public Step intercept(TerminatingRequest request) {
    SipServletRequest onward = request.request();
    Headers.remove(onward, "Route", "Record-Route");
    StripNetworkHeaders.strip(onward);
    if (request.formsDialog()) {
      SipMessage original = request.original();
      DialogOwner owner = request.phone().owner();
      List<String> recorded = original.entries("Record-Route");
      request.recordRoute = before(owner.coreEntry(topology.pcscf()), recorded);
      // With no entry after ours, the phone's own Request-URI would choose the next hop.
      List<String> route = recorded.isEmpty() ? List.of(previousHop(request)) : recorded;
      String remoteTag =
          NameAddress.parse(original.first("From").orElseThrow()).parameter("tag").orElse("");
      String parameters =
          sigcomp
              .map(it -> it.routeParameters(request.phone(), SipUri.parse(original.requestUri())))
              .orElse("");
      Headers.set(
          onward,
          "Record-Route",
          before(
              owner.phoneEntry(request.phone(), parameters, original.callId(), remoteTag, route),
              route));
    }
    request.context().forward(request.phone());
    return Step.DONE;
  }

  private static String previousHop(TerminatingRequest request) {
    int port = request.original().topVia().orElseThrow().port();
    return SipUri.route(
        "",
        new InetSocketAddress(
            request.context().arrival().remote().getAddress(), port == 0 ? 5060 : port));
  }

  private static List<String> before(String first, List<String> rest) {
    return Stream.concat(Stream.of(first), rest.stream()).toList();
  }
}
