package org.sallyport.diameter;

import org.sallyport.core.net.PeerStatus;

/** A client's connection to one server. */
public interface ClientConnection extends AutoCloseable {
  /** Whether capabilities have been exchanged, and the watchdog is answered. */
  boolean isConnected();

  PeerStatus status();

  @Override
  void close();
}
