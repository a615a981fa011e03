package org.sallyport.sip.transaction;

import org.sallyport.core.net.Flow;
import org.sallyport.sip.message.SipMessage;

/**
 * Sees each message that a node receives or sends, retransmissions included, on that message's
 * thread.
 */
@FunctionalInterface
public interface MessageObserver {
  void passed(SipMessage message, Flow flow, boolean sent);
}
