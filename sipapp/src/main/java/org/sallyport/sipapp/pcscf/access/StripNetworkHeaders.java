package org.sallyport.sipapp.pcscf.access;

import java.util.stream.Stream;
import javax.servlet.sip.SipServletMessage;
import org.sallyport.container.Headers;
import org.sallyport.sipapp.chain.ChainRequest;
import org.sallyport.sipapp.chain.ChainResponse;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;

/** Keeps from a phone what is for the network alone (TS 24.229 5.2.1; RFC 3325 5). */
public final class StripNetworkHeaders<R extends ChainRequest>
    implements Interceptor<ChainResponse<R>> {
  @Override
  public Step intercept(ChainResponse<R> answer) {
    strip(answer.response());
    return Step.NEXT;
  }

  /** For requests too. */
  public static void strip(SipServletMessage message) {
    Headers.remove(
        message,
        "P-Charging-Vector",
        "P-Charging-Function-Addresses",
        "P-Access-Network-Info",
        "P-Served-User");
    boolean withheld =
        Headers.lines(message, "Privacy").stream()
            .flatMap(line -> Stream.of(line.split("[;,]")))
            .anyMatch(value -> value.strip().equalsIgnoreCase("id"));
    if (withheld) {
      Headers.remove(message, "P-Asserted-Identity");
    }
  }
}
