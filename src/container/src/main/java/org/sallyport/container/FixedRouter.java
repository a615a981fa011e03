package org.sallyport.container;

import gov.nist.javax.sip.stack.HopImpl;
import java.util.List;
import java.util.ListIterator;
import javax.sip.SipStack;
import javax.sip.address.Hop;
import javax.sip.address.Router;
import javax.sip.message.Request;
import org.jspecify.annotations.Nullable;

/** Gives every request the same next hop, so that the stack asks no DNS and refuses no scheme. */
public final class FixedRouter implements Router {
  /** The stack calls it by reflection. */
  public FixedRouter(SipStack stack, @Nullable String outboundProxy) {}

  @Override
  public Hop getOutboundProxy() {
    return new HopImpl(InternalPort.HOST, InternalPort.PEER_PORT, "udp");
  }

  @Override
  public Hop getNextHop(Request request) {
    return getOutboundProxy();
  }

  @Override
  @SuppressWarnings("deprecation")
  public ListIterator<Hop> getNextHops(Request request) {
    return List.of(getOutboundProxy()).listIterator();
  }
}
