package org.sallyport.sipapp.common;

import org.sallyport.sip.message.HeaderField;
import org.sallyport.sip.message.SipMessage;

/**
 * The mark of a NOTIFY for a contact that another has replaced under the same Path. The P-CSCF
 * sends it the way that it is giving up. The same mark on the new contact's 200 announces it.
 */
public final class ReplacedContact {
  public static final HeaderField REASON =
      new HeaderField("Reason", "SIP;cause=410;text=\"contact-replaced\"");

  private ReplacedContact() {}

  public static boolean isAnnouncedBy(SipMessage ok) {
    return ok.lines("Reason").contains(REASON.value());
  }

  public static boolean isToldBy(SipMessage request) {
    return request.method().equals("NOTIFY") && isAnnouncedBy(request);
  }
}
