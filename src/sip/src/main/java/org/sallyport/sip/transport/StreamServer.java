package org.sallyport.sip.transport;

import java.io.IOException;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import org.sallyport.core.net.Flow;

/** Keeps the connections of the TLS ports. No method but {@link #close} may block. */
public interface StreamServer {
  /** Takes over the channel, and registers it as a {@link Selectable} or closes it. */
  void accept(SocketChannel channel, Selector selector, MessageReceiver receiver)
      throws IOException;

  void send(Flow flow, byte[] message, Runnable onFailure);

  /** Called about twice a second, to act on what is due. */
  void sweep();

  void close();
}
