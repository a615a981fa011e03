package org.sallyport.sip.overload;

import org.sallyport.core.net.Flow;
import org.sallyport.sip.message.SipMessage;

/**
 * A received message that waits for the thread of its Call-ID.
 *
 * @param since when it came, in nanoseconds of the node's {@code TimeSource}
 */
public record QueuedMessage(
    SipMessage message, Flow arrival, OverloadControl.Priority priority, long since) {
  public boolean isUnauthenticated() {
    return priority == OverloadControl.Priority.UNAUTHENTICATED;
  }
}
