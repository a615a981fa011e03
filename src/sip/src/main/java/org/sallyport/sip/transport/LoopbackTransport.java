package org.sallyport.sip.transport;

import java.net.InetSocketAddress;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.Transport;

/**
 * Passes messages between the UDP ports of one process in memory, so that they are not encoded,
 * sent and parsed.
 */
public final class LoopbackTransport {
  private final BooleanSupplier isOn;
  private final Map<InetSocketAddress, MessageReceiver> ports = new ConcurrentHashMap<>();

  /**
   * @param isOn false to send everything through the sockets
   */
  public LoopbackTransport(BooleanSupplier isOn) {
    this.isOn = isOn;
  }

  void attach(InetSocketAddress port, MessageReceiver node) {
    ports.put(port, node);
  }

  void detach(MessageReceiver node) {
    ports.values().removeIf(node::equals);
  }

  /** The node at the far end, if both ends are attached. */
  @Nullable MessageReceiver farEnd(Flow flow) {
    return flow.transport() == Transport.UDP
            && ports.containsKey(flow.local())
            && isOn.getAsBoolean()
        ? ports.get(flow.remote())
        : null;
  }
}
