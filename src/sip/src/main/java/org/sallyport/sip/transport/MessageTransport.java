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

  /**
   * Runs the listener, on any thread, when the flow's present TCP connection closes; at once if it
   * has none.
   *
   * @return what ends the watch
   */
  Runnable onClose(Flow flow, Runnable listener);

  /** Gives up the flow's connection if it is still being opened. What waits for it fails. */
  void stopConnecting(Flow flow);

  /** False if a connection of that flow has lately failed to open. */
  boolean mayConnect(Flow flow);

  /** Whether the far end is in this process, where nothing is lost or duplicated. */
  boolean isLoopback(Flow flow);

  /** Empty if the flow cannot have SigComp. */
  Optional<SigcompPolicy> compressionOn(Flow flow);
}
