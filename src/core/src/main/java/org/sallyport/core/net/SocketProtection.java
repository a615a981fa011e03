package org.sallyport.core.net;

import java.io.IOException;
import java.net.Socket;

/** Puts TLS on those connections that need it. */
@FunctionalInterface
public interface SocketProtection {
  SocketProtection NONE = (connected, isAccepted) -> connected;

  /**
   * Gives the socket to read and write, once the peer is authenticated. Closing the connected one
   * ends both.
   */
  Socket over(Socket connected, boolean isAccepted) throws IOException;
}
