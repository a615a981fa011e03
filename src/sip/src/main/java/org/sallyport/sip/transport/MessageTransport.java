package org.sallyport.sip.transport;

import java.util.Optional;
import org.sallyport.core.net.Flow;
import org.sallyport.sip.message.SipMessage;

/** What transactions need of the transport layer (RFC 3261 18). */
public interface MessageTransport {
  /**
   * Never blocks.
   *
   * @param compress whether the peer has asked for SigComp; a connection stays as it began
   * @param onFailure runs, on any thread, if the message cannot be written
   */
  void send(Flow flow, SipMessage message, boolean compress, Runnable onFailure);

  /** Whether the far end is in this process, where nothing is lost or duplicated. */
  boolean isLoopback(Flow flow);

  /** Empty if the flow cannot have SigComp. */
  Optional<SigcompPolicy> compressionOn(Flow flow);
}
