package org.sallyport.container;

import gov.nist.core.Host;
import gov.nist.javax.sip.header.Via;
import gov.nist.javax.sip.message.SIPMessage;
import java.text.ParseException;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import javax.servlet.sip.SipServletMessage;
import org.sallyport.sip.transaction.ProxyContext;

/**
 * The one Via that the stack sees on a request. Every response and proxied copy inherits it, and so
 * leads back to the exchange. It never reaches the wire.
 */
public final class ContextVia extends Via {
  private static final long serialVersionUID = 1L;
  private static final AtomicLong SERIAL = new AtomicLong();

  private final transient ProxyContext context;

  ContextVia(ProxyContext context) throws ParseException {
    this.context = context;
    setTransport("UDP");
    setHost(new Host(InternalPort.HOST));
    getSentBy().setPort(InternalPort.PEER_PORT);
    setBranch("z9hG4bK" + SERIAL.incrementAndGet());
  }

  public static ProxyContext find(SipServletMessage message) {
    return find(Codec.raw(message))
        .orElseThrow(() -> new IllegalArgumentException("the message belongs to no exchange"));
  }

  static Optional<ProxyContext> find(SIPMessage message) {
    return message.getViaHeaders().getLast() instanceof ContextVia via
        ? Optional.of(via.context)
        : Optional.empty();
  }
}
