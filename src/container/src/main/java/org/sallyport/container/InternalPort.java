package org.sallyport.container;

import gov.nist.core.HostPort;
import gov.nist.javax.sip.message.SIPMessage;
import gov.nist.javax.sip.stack.MessageChannel;
import gov.nist.javax.sip.stack.MessageProcessor;
import gov.nist.javax.sip.stack.MessageProcessorFactory;
import gov.nist.javax.sip.stack.SIPTransactionStack;
import java.net.InetAddress;

/**
 * The stack's only listening point. It has no socket and a made-up address, so that the stack can
 * reach nobody but our transaction layer.
 */
public final class InternalPort extends MessageProcessor {
  /** From the range that RFC 1122 gives to "this host", so no packet can come from or go to it. */
  static final String HOST = "0.0.0.1";

  static final int PORT = 5060;

  /** Where the stack believes every peer to be. */
  static final int PEER_PORT = 5062;

  private volatile Outlet outlet = message -> {};

  /** Takes what the stack sends, wherever that is addressed to. */
  @FunctionalInterface
  interface Outlet {
    void send(SIPMessage message);

    /** A 2xx that still lacks its ACK. */
    default void repeat(byte[] response) {}
  }

  private InternalPort(SIPTransactionStack stack, InetAddress address, int port, String transport) {
    super(address, port, transport, stack);
  }

  void sendTo(Outlet taker) {
    outlet = taker;
  }

  Outlet outlet() {
    return outlet;
  }

  @Override
  public SIPTransactionStack getSIPStack() {
    return sipStack;
  }

  @Override
  public MessageChannel createMessageChannel(HostPort target) {
    return new InternalChannel(this);
  }

  @Override
  public MessageChannel createMessageChannel(InetAddress host, int port) {
    return new InternalChannel(this);
  }

  @Override
  public void start() {}

  @Override
  public void stop() {}

  @Override
  public int getDefaultTargetPort() {
    return PEER_PORT;
  }

  @Override
  public boolean isSecure() {
    return false;
  }

  @Override
  public int getMaximumMessageSize() {
    return Integer.MAX_VALUE;
  }

  @Override
  public boolean inUse() {
    return false;
  }

  /** Named in the stack's properties. */
  public static final class Factory implements MessageProcessorFactory {
    @Override
    public MessageProcessor createMessageProcessor(
        SIPTransactionStack stack, InetAddress address, int port, String transport) {
      return new InternalPort(stack, address, port, transport);
    }
  }
}
