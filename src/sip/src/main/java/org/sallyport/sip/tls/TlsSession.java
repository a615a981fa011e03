package org.sallyport.sip.tls;

import java.time.Duration;
import org.sallyport.core.net.Flow;

/** One connection whose handshake has finished. Any thread may call it, and no call blocks. */
public interface TlsSession {
  Flow flow();

  HandshakeResult keys();

  boolean isOpen();

  /**
   * A registration or its procedure needs the connection for this long from now (TS 33.203 O.4.2).
   * It never shortens an earlier hold.
   *
   * @return false if the connection has gone
   */
  boolean hold(Duration time);

  /** Ends every hold: the connection closes after this long, unless it is held again. */
  void release(Duration grace);

  /** Takes no more messages, sends those that are queued, and closes. */
  void close();
}
