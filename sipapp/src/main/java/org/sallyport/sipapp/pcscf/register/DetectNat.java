package org.sallyport.sipapp.pcscf.register;

import org.sallyport.core.net.Addresses;
import org.sallyport.core.secagree.Mode;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;

/** Chooses the mode of any SAs that the REGISTER may lead to (TS 33.203 M.7.2). */
record DetectNat(SettingsSource config) implements Interceptor<RegisterRequest> {
  @Override
  public Step intercept(RegisterRequest request) {
    if (request.saSet().isPresent()) {
      // Inside a tunnel no NAT shows, so new SAs take the mode of the old.
      request.mode = request.saSet().get().set().mode();
    } else if (config.get().traversesNatFrom(request.source()) && isBehindNat(request)) {
      request.mode = Mode.UDP_TUNNEL;
    }
    return Step.NEXT;
  }

  /**
   * No unauthenticated sender makes us ask DNS. For a name we take a tunnel if we can, as it works
   * either way.
   */
  private static boolean isBehindNat(RegisterRequest request) {
    return Addresses.literal(request.message().topVia().orElseThrow().host())
        .map(named -> !named.equals(request.source()))
        .orElseGet(request::offersTunnel);
  }
}
