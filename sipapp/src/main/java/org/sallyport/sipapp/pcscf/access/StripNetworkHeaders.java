package org.sallyport.sipapp.pcscf.access;

import java.util.stream.Stream;
import org.sallyport.sipapp.chain.ChainMessage;
import org.sallyport.sipapp.chain.ChainRequest;
import org.sallyport.sipapp.chain.ChainResponse;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;

/** Keeps from a phone what is for the network alone (TS 24.229 5.2.1; RFC 3325 5). */
public final class StripNetworkHeaders<R extends ChainRequest>
    implements Interceptor<ChainResponse<R>> {
  @Override
  public Step intercept(ChainResponse<R> response) {
    strip(response);
    return Step.NEXT;
  }

  /** For requests too. */
  public static void strip(ChainMessage edited) {
    edited.removeHeaders(
        "P-Charging-Vector",
        "P-Charging-Function-Addresses",
        "P-Access-Network-Info",
        "Cellular-Network-Info",
        "P-Served-User");
    boolean withheld =
        edited.message().lines("Privacy").stream()
            .flatMap(line -> Stream.of(line.split("[;,]")))
            .anyMatch(value -> value.strip().equalsIgnoreCase("id"));
    if (withheld) {
      edited.removeHeaders("P-Asserted-Identity", "Remote-Party-ID");
    }
  }
}
