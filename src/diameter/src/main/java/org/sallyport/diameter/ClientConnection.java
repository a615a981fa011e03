package org.sallyport.diameter;

/** A client's connection to one server. */
public interface ClientConnection extends AutoCloseable {
  /** Whether capabilities have been exchanged, and the watchdog is answered. */
  boolean isConnected();

  @Override
  void close();
}
