package org.sallyport.diameter;

import java.net.InetSocketAddress;

/** Sees each message that a node sends or receives, with any keys that it holds. */
@FunctionalInterface
public interface MessageObserver {
  /** Must neither block nor change the octets. */
  void observe(byte[] message, InetSocketAddress from, InetSocketAddress to);
}
