package org.sallyport.sip.transport;

import java.nio.ByteBuffer;

/** A connection that waits on the sockets' selector, as the attachment of its key. */
public interface Selectable {
  /**
   * @param buffer scratch space, which the next connection gets too
   */
  void ready(ByteBuffer buffer);
}
