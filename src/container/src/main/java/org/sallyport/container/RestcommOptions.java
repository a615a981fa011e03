package org.sallyport.container;

import java.util.Objects;
import javax.sip.SipStack;
import org.jspecify.annotations.Nullable;
import org.mobicents.ha.javax.sip.ReplicationStrategy;
import org.mobicents.servlet.sip.SipConnector;
import org.mobicents.servlet.sip.core.SipApplicationDispatcher;
import org.mobicents.servlet.sip.core.SipService;
import org.mobicents.servlet.sip.core.message.OutboundProxy;

/** The options that Restcomm's core asks its host for. */
final class RestcommOptions implements SipService {
  private final SipConnector connector;
  private final Class<?> messages;
  private @Nullable SipApplicationDispatcher dispatcher;

  RestcommOptions(SipConnector connector, Class<?> messages) {
    this.messages = messages;
    this.connector = connector;
  }

  @Override
  public SipApplicationDispatcher getSipApplicationDispatcher() {
    return Objects.requireNonNull(dispatcher);
  }

  @Override
  public SipStack getSipStack() {
    return getSipApplicationDispatcher().getSipStack();
  }

  @Override
  public SipConnector findSipConnector(String transport) {
    return connector;
  }

  @Override
  public SipConnector[] findSipConnectors() {
    return new SipConnector[] {connector};
  }

  @Override
  public String getMobicentsSipServletMessageFactoryClassName() {
    return messages.getName();
  }

  @Override
  public ReplicationStrategy getReplicationStrategy() {
    return ReplicationStrategy.ConfirmedDialog;
  }

  @Override
  public int getDispatcherThreadPoolSize() {
    return 1;
  }

  @Override
  public int getCanceledTimerTasksPurgePeriod() {
    return 0;
  }

  @Override
  public int getTagHashMaxLength() {
    return 0;
  }

  @Override
  public int getCallIdMaxLength() {
    return 0;
  }

  @Override
  public int getDnsTimeout() {
    return 1;
  }

  @Override
  public boolean isHttpFollowsSip() {
    return false;
  }

  @Override
  public boolean isDialogPendingRequestChecking() {
    return false;
  }

  @Override
  public boolean isMd5ContactUserPart() {
    return false;
  }

  @Override
  public @Nullable String getJvmRoute() {
    return null;
  }

  @Override
  public @Nullable OutboundProxy getOutboundProxy() {
    return null;
  }

  @Override
  public @Nullable String getDnsResolverClass() {
    return null;
  }

  @Override
  public String getProxyTimerServiceImplementationType() {
    return "Default";
  }

  @Override
  public String getSasTimerServiceImplementationType() {
    return "Default";
  }

  @Override
  public void setSipApplicationDispatcher(SipApplicationDispatcher made) {
    dispatcher = made;
  }

  @Override
  public void setMobicentsSipServletMessageFactoryClassName(String name) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void stopGracefully(long waitMs) {
    throw new UnsupportedOperationException();
  }
}
