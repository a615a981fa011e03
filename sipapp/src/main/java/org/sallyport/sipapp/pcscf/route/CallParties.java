package org.sallyport.sipapp.pcscf.route;

import java.util.Comparator;
import org.sallyport.core.identity.Impu;
import org.sallyport.sip.message.SipMessage;

/** Names the parties of a call for its record. */
final class CallParties {
  private CallParties() {}

  /** The caller's number if one is asserted, or else its SIP URI or its From. */
  static String asserted(SipMessage invite) {
    return invite.identities("P-Asserted-Identity").stream()
        .max(Comparator.comparing(Impu::isTel))
        .map(Impu::uri)
        .orElseGet(() -> invite.address("From").orElseThrow().uri());
  }

  /** The identity by which the S-CSCF has found the phone. */
  static String called(SipMessage invite) {
    return invite.address("P-Called-Party-ID").or(() -> invite.address("To")).orElseThrow().uri();
  }
}
