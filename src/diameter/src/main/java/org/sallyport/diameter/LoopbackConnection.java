package org.sallyport.diameter;

import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Passes an application's messages between a client and a server of one process in memory. Their
 * TCP connection stays, for the capabilities exchange and the watchdog. Each node has one of these.
 */
final class LoopbackConnection {
  private record Ends(TcpConnection near, TcpConnection far) {}

  private volatile @Nullable TcpTransport server;
  private volatile BooleanSupplier isOn = () -> false;
  private volatile @Nullable Ends ends;

  /** At a client. The server follows once it has had a message this way. */
  void leadTo(TcpTransport localServer, BooleanSupplier wanted) {
    isOn = wanted;
    server = localServer;
  }

  /** The other end of this connection, if messages are to be handed to it. */
  @Nullable TcpConnection farEnd(TcpConnection near) {
    if (!isOn.getAsBoolean()) {
      return null;
    }
    Ends known = ends;
    if (known != null && known.near() == near && near.isJoinedTo(known.far())) {
      return known.far();
    }
    TcpTransport other = server;
    TcpConnection far = other == null ? null : other.connectionJoinedTo(near).orElse(null);
    if (other != null && far != null) {
      ends = new Ends(near, far);
      LoopbackConnection back = other.configuration().loopback();
      back.ends = new Ends(far, near);
      back.isOn = isOn;
    }
    return far;
  }
}
