package org.sallyport.container;

import gov.nist.core.Host;
import gov.nist.javax.sip.header.Via;
import gov.nist.javax.sip.message.SIPMessage;
import java.text.ParseException;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The one Via that Restcomm sees on a request. Every response and proxied copy inherits it, and so
 * leads back to the servlet's invocation. It never reaches the wire.
 */
final class ContextVia extends Via {
  private static final long serialVersionUID = 1L;
  private static final AtomicLong SERIAL = new AtomicLong();

  private final transient ServletInvocation invocation;

  ContextVia(ServletInvocation invocation) throws ParseException {
    this.invocation = invocation;
    setTransport("UDP");
    setHost(new Host(InternalPort.HOST));
    getSentBy().setPort(InternalPort.PEER_PORT);
    setBranch("z9hG4bK" + SERIAL.incrementAndGet());
  }

  /** Empty for the stack's own CANCEL and ACK. */
  static Optional<ServletInvocation> find(SIPMessage message) {
    return message.getViaHeaders().getLast() instanceof ContextVia via
        ? Optional.of(via.invocation)
        : Optional.empty();
  }
}
