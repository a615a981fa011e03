package org.sallyport.sip.transport;

import org.sallyport.core.net.Flow;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.message.SipMessage;

/** Is told what arrives, on the sockets' thread. It must not block. */
public interface MessageReceiver {
  /** False if the message had to be dropped. */
  boolean received(SipMessage message, Flow arrival);

  void dropped(Flow arrival, Refusal why);

  /** Whether the connection must stay, however short of room we are. */
  boolean needs(Flow connection);

  /** Whether it is refusing datagrams for want of room. */
  default boolean isInStorm() {
    return false;
  }
}
