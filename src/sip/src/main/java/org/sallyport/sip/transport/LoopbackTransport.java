package org.sallyport.sip.transport;

import java.net.InetSocketAddress;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.ServletAddress;
import org.sallyport.core.net.Transport;
import org.sallyport.sip.message.SipMessage;

/**
 * Passes messages between the UDP ports of one process in memory, so that they are not encoded,
 * sent and parsed.
 */
public final class LoopbackTransport {
  private final BooleanSupplier isOn;
  private volatile @Nullable MessageReceiver servlets;
  private final Map<InetSocketAddress, MessageReceiver> ports = new ConcurrentHashMap<>();

  /**
   * @param isOn false to send everything through the sockets
   */
  public LoopbackTransport(BooleanSupplier isOn) {
    this.isOn = isOn;
  }

  /** It takes all that is for {@link ServletAddress}, which no socket can reach. */
  public void attachServlets(MessageReceiver host) {
    servlets = host;
  }

  /** Hands a hosted servlet's message to a node. False if that has no room for it. */
  public boolean deliver(SipMessage message, InetSocketAddress from, InetSocketAddress to) {
    MessageReceiver node = ports.get(to);
    return node != null && node.received(message, new Flow(Transport.UDP, to, from));
  }

  void attach(InetSocketAddress port, MessageReceiver node) {
    ports.put(port, node);
  }

  void detach(MessageReceiver node) {
    ports.values().removeIf(node::equals);
  }

  /** The node at the far end, if both ends are attached. */
  @Nullable MessageReceiver farEnd(Flow flow) {
    if (ServletAddress.is(flow.remote().getAddress())) {
      return servlets;
    }
    return flow.transport() == Transport.UDP
            && ports.containsKey(flow.local())
            && isOn.getAsBoolean()
        ? ports.get(flow.remote())
        : null;
  }
}
