package org.sallyport.sipapp.common;

import org.sallyport.sip.message.SipMessage;

/**
 * How a P-CSCF tells the S-CSCF that it has lost a phone. TS 24.229 has no message for that, so
 * ours puts a Reason (RFC 3326) in a SUBSCRIBE. Other S-CSCFs ignore it.
 */
public final class FlowFailure {
  public static final String REASON = "SIP;cause=430";

  /** It has taken the phone over from another node, and wants new SAs for it. */
  public static final String TAKEN_OVER = "SIP;cause=494";

  private FlowFailure() {}

  public static boolean isReportedBy(SipMessage subscribe) {
    return subscribe.entries("Reason").contains(REASON);
  }

  public static boolean isTakeover(SipMessage subscribe) {
    return subscribe.entries("Reason").contains(TAKEN_OVER);
  }
}
