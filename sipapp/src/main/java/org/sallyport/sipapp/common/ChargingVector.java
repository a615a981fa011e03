package org.sallyport.sipapp.common;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sallyport.core.call.CallKey;
import org.sallyport.sip.message.SipMessage;

/** Reads P-Charging-Vector (RFC 7315 4.6). */
public final class ChargingVector {
  private static final Pattern ICID =
      Pattern.compile("(?i)(?:^|;)\\s*icid-value\\s*=\\s*\"?([^\";\\s]+)");

  private ChargingVector() {}

  /** It is the same at every node that a call passes. */
  public static Optional<CallKey> icid(SipMessage request) {
    return request
        .first("P-Charging-Vector")
        .map(ICID::matcher)
        .filter(Matcher::find)
        .map(found -> new CallKey(found.group(1)));
  }
}
