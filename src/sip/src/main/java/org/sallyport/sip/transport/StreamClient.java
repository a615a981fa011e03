package org.sallyport.sip.transport;

import org.sallyport.core.net.Flow;

/** Opens and keeps the TLS connections to next hops. No method but {@link #close} may block. */
public interface StreamClient {
  void send(Flow flow, byte[] message, MessageReceiver receiver, Runnable onFailure);

  void close();
}
