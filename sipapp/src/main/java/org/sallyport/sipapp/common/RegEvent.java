package org.sallyport.sipapp.common;

import org.sallyport.sip.message.SipMessage;

/** The registration event package (RFC 3680). */
public final class RegEvent {
  private RegEvent() {}

  public static boolean isIn(SipMessage request) {
    return request
        .first("Event")
        .filter(event -> event.split(";", 2)[0].strip().equalsIgnoreCase("reg"))
        .isPresent();
  }
}
