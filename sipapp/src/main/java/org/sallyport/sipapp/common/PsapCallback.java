package org.sallyport.sipapp.common;

import org.sallyport.sip.message.SipMessage;

/** The mark of an emergency service's call back to a caller (RFC 7090 4). No phone may set it. */
public final class PsapCallback {
  public static final String HEADER = "Priority";
  public static final String VALUE = "psap-callback";

  private PsapCallback() {}

  public static boolean isIn(SipMessage request) {
    return request.entries(HEADER).stream().anyMatch(VALUE::equalsIgnoreCase);
  }
}
