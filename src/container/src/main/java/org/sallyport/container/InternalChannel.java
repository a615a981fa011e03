package org.sallyport.container;

import gov.nist.javax.sip.message.SIPMessage;
import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.message.SIPResponse;
import gov.nist.javax.sip.stack.MessageChannel;
import gov.nist.javax.sip.stack.RawMessageChannel;
import gov.nist.javax.sip.stack.SIPTransaction;
import gov.nist.javax.sip.stack.SIPTransactionStack;
import gov.nist.javax.sip.stack.ServerRequestInterface;
import gov.nist.javax.sip.stack.ServerResponseInterface;
import java.net.InetAddress;
import java.util.Objects;
import javax.sip.address.Hop;
import org.jspecify.annotations.Nullable;

/**
 * Carries messages between the stack and its outlet. It is reliable, so the stack retransmits
 * nothing.
 */
final class InternalChannel extends MessageChannel implements RawMessageChannel {
  InternalChannel(InternalPort port) {
    messageProcessor = port;
  }

  /** Hands a message to the stack, as its own channels do. */
  @Override
  public void processMessage(SIPMessage message) {
    message.setRemoteAddress(getPeerInetAddress());
    message.setRemotePort(getPeerPort());
    if (message instanceof SIPRequest request) {
      ServerRequestInterface handler = getSIPStack().newSIPServerRequest(request, this);
      try {
        Objects.requireNonNull(handler).processRequest(request, this);
      } finally {
        unlock(handler);
      }
    } else if (message instanceof SIPResponse response) {
      ServerResponseInterface handler = getSIPStack().newSIPServerResponse(response, this);
      try {
        if (handler != null) {
          handler.processResponse(response, this);
        }
      } finally {
        unlock(handler);
      }
    }
  }

  private static void unlock(@Nullable Object handler) {
    if (handler instanceof SIPTransaction transaction && !transaction.passToListener()) {
      transaction.releaseSem();
    }
  }

  @Override
  public void sendMessage(SIPMessage message) {
    ((InternalPort) messageProcessor).outlet().send(message);
  }

  @Override
  public void sendMessage(SIPMessage message, Hop hop) {
    sendMessage(message);
  }

  @Override
  public void sendMessage(SIPMessage message, InetAddress address, int port) {
    sendMessage(message);
  }

  @Override
  protected void sendMessage(
      byte[] retransmission, InetAddress address, int port, boolean reconnect) {
    ((InternalPort) messageProcessor).outlet().repeat(retransmission);
  }

  @Override
  public void close() {}

  @Override
  public SIPTransactionStack getSIPStack() {
    return messageProcessor.getSIPStack();
  }

  @Override
  public String getTransport() {
    return "UDP";
  }

  @Override
  public boolean isReliable() {
    return true;
  }

  @Override
  public boolean isSecure() {
    return false;
  }

  @Override
  public String getKey() {
    return "internal";
  }

  @Override
  public String getPeerAddress() {
    return InternalPort.HOST;
  }

  @Override
  protected InetAddress getPeerInetAddress() {
    return messageProcessor.getIpAddress();
  }

  @Override
  protected String getPeerProtocol() {
    return getTransport();
  }

  @Override
  public int getPeerPort() {
    return InternalPort.PEER_PORT;
  }

  @Override
  public int getPeerPacketSourcePort() {
    return InternalPort.PEER_PORT;
  }

  @Override
  public InetAddress getPeerPacketSourceAddress() {
    return getPeerInetAddress();
  }

  @Override
  public String getViaHost() {
    return messageProcessor.getIpAddress().getHostAddress();
  }

  @Override
  public int getViaPort() {
    return messageProcessor.getPort();
  }
}
