package org.sallyport.sipapp.pcscf.access;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.sallyport.sipapp.chain.ChainMessage;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.PsapCallback;

/** Removes what only the network may say, and what ends at the first hop (TS 24.229 5.2.1). */
public final class StripUntrustedHeaders implements Interceptor<UeRequest> {
  public static final String SEC_AGREE = "sec-agree";

  @Override
  public Step intercept(UeRequest request) {
    strip(request);
    if (PsapCallback.isIn(request.message())) {
      request.removeHeaders(PsapCallback.HEADER);
    }
    for (String header : List.of("Require", "Proxy-Require")) {
      List<String> tags = new ArrayList<>(request.message().entries(header));
      if (tags.removeIf(SEC_AGREE::equalsIgnoreCase)) {
        request.setHeader(header, tags); // RFC 3329 2.3.1
      }
    }
    return Step.NEXT;
  }

  /** For a phone's responses too. */
  public static void strip(ChainMessage edited) {
    edited.removeHeaders(
        "P-Asserted-Identity",
        "P-Preferred-Identity",
        "Remote-Party-ID",
        "P-Asserted-Service",
        "P-Served-User",
        "P-Called-Party-ID",
        "P-Visited-Network-ID",
        "P-Charging-Vector",
        "P-Charging-Function-Addresses",
        "Path",
        "Record-Route",
        "Security-Client",
        "Security-Verify");
    // TS 33.203 P.3. Any spelling of the word counts, so that no node can read it otherwise.
    List<String> access = new ArrayList<>(edited.message().entries("P-Access-Network-Info"));
    if (access.removeIf(entry -> entry.toLowerCase(Locale.ROOT).contains("network-provided"))) {
      edited.setHeader("P-Access-Network-Info", access);
    }
  }
}
