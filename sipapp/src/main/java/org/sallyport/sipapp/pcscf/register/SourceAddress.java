package org.sallyport.sipapp.pcscf.register;

import java.net.Inet4Address;
import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.secagree.Mode;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;

/**
 * Via must name the packet's source address (TS 33.203 7.1 rule 2), unless a tunnel can be agreed
 * (M.7.2).
 */
record SourceAddress(Resolver resolver) implements Interceptor<RegisterRequest> {
  @Override
  public Step intercept(RegisterRequest request) throws Refusal {
    if (request.mechanism != AccessMechanism.IPSEC) {
      return Step.NEXT;
    }
    String host = request.message().topVia().orElseThrow().host();
    if (request.mode == Mode.UDP_TUNNEL && request.saSet().isEmpty()) {
      return checkOffersTunnel(request, host);
    }
    Optional<InetAddress> literal = Addresses.literal(host);
    if (literal.isPresent()) {
      return check(request, host, List.of(literal.get()));
    }
    // No unauthenticated sender makes us ask DNS. The protected REGISTER will be checked.
    return request.saSet().isEmpty()
        ? Step.NEXT
        : Step.after(resolver.resolve(host), addresses -> check(request, host, addresses));
  }

  private static Step checkOffersTunnel(RegisterRequest request, String host) throws Refusal {
    if (request.offersTunnel()) {
      return Step.NEXT;
    }
    throw new Refusal(
        AccessReason.NAT_WITHOUT_TUNNEL,
        facts(request, host)
            + ", but the phone offers no UDP-enc-tun. Switch NAT traversal on in it, or route the phones' addresses to the P-CSCF instead.");
  }

  private static String facts(RegisterRequest request, String host) {
    return "Via names " + host + ", and the packet came from " + Addresses.text(request.source());
  }

  private static Step check(RegisterRequest request, String host, List<InetAddress> addresses)
      throws Refusal {
    if (addresses.contains(request.source())) {
      return Step.NEXT;
    }
    String facts = facts(request, host);
    throw request.saSet().isPresent()
        ? new Refusal(AccessReason.VIA_ADDRESS_MISMATCH, facts + ".")
        : new Refusal(
            AccessReason.NAT_DETECTED,
            facts
                + ". ESP in transport mode cannot cross NAT; route the phones' addresses to the P-CSCF instead."
                + (request.source() instanceof Inet4Address && request.offersTunnel()
                    ? " Or set nat-traversal=true, since the phone offers UDP-enc-tun."
                    : ""));
  }
}
