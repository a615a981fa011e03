package org.sallyport.sipapp.pcscf.route;

import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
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
 * Records our route for the phone's side, and sends the request on its channel (TS 24.229
 * 5.2.6.4.3).
 */
record ForwardToUe(CoreTopology topology, Optional<SigcompCompartments> sigcomp)
    implements Interceptor<TerminatingRequest> {
  @Override
  public Step intercept(TerminatingRequest request) {
    List<NameAddress> recorded = request.message().addresses("Record-Route");
    request.removeHeaders("Route", "Record-Route");
    StripNetworkHeaders.strip(request);
    if (request.formsDialog()) {
      SipMessage message = request.message();
      DialogOwner owner = request.phone().owner();
      request.recordRoute = before(owner.coreEntry(topology.pcscf()), recorded);
      // With no entry after ours, the phone's own Request-URI would choose the next hop.
      List<NameAddress> route =
          recorded.isEmpty() ? List.of(NameAddress.parse(previousHop(request))) : recorded;
      String remoteTag = message.fromTag().orElse("");
      String parameters =
          sigcomp.map(it -> it.routeParameters(request.phone(), message.sipUri())).orElse("");
      request.setAddresses(
          "Record-Route",
          before(
              owner.phoneEntry(
                  request.phone(),
                  parameters,
                  message.callId(),
                  remoteTag,
                  route,
                  message.address("To")),
              route));
    }
    request.context().forward(request.phone());
    return Step.DONE;
  }

  private static String previousHop(TerminatingRequest request) {
    int port = request.message().topVia().orElseThrow().port();
    return SipUri.route(
        "",
        new InetSocketAddress(
            request.context().arrival().remote().getAddress(), port == 0 ? 5060 : port));
  }

  private static List<NameAddress> before(String first, List<NameAddress> rest) {
    return Stream.concat(Stream.of(NameAddress.parse(first)), rest.stream()).toList();
  }
}
