package org.sallyport.container;

import java.lang.reflect.Method;
import java.util.List;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.TimerService;
import org.jspecify.annotations.Nullable;
import org.mobicents.servlet.sip.annotation.ConcurrencyControlMode;
import org.mobicents.servlet.sip.core.SipContext;
import org.mobicents.servlet.sip.core.SipContextEvent;
import org.mobicents.servlet.sip.core.SipListeners;
import org.mobicents.servlet.sip.core.descriptor.MobicentsSipServletMapping;
import org.mobicents.servlet.sip.core.message.MobicentsSipServletRequest;
import org.mobicents.servlet.sip.core.message.MobicentsSipServletResponse;
import org.mobicents.servlet.sip.core.security.MobicentsSipLoginConfig;
import org.mobicents.servlet.sip.core.security.SipDigestAuthenticator;
import org.mobicents.servlet.sip.core.session.MobicentsSipApplicationSession;
import org.mobicents.servlet.sip.core.session.MobicentsSipSession;
import org.mobicents.servlet.sip.core.timers.SipApplicationSessionTimerService;
import org.mobicents.servlet.sip.ruby.SipRubyController;

/**
 * The parts of a SIP application that a CSCF does without: sip.xml, clustering, container security,
 * JRuby, session timers and locks.
 */
abstract class MinimalSipContext implements SipContext {
  @Override
  public void setApplicationName(String name) {}

  @Override
  public void setDescription(String text) {}

  @Override
  public void setLargeIcon(String icon) {}

  @Override
  public void setSmallIcon(String icon) {}

  @Override
  public void setListeners(SipListeners listeners) {}

  @Override
  public void setMainServlet(String name) {}

  @Override
  public void setServletHandler(String name) {}

  @Override
  public void setProxyTimeout(int seconds) {}

  @Override
  public void setSipApplicationSessionTimeout(int minutes) {}

  @Override
  public void addSipApplicationListener(String name) {}

  @Override
  public void removeSipApplicationListener(String name) {}

  @Override
  public void setSipApplicationKeyMethod(Method method) {}

  @Override
  public void setSipLoginConfig(MobicentsSipLoginConfig config) {}

  @Override
  public void addSipServletMapping(MobicentsSipServletMapping mapping) {}

  @Override
  public void removeSipServletMapping(MobicentsSipServletMapping mapping) {}

  @Override
  public void setConcurrencyControlMode(ConcurrencyControlMode mode) {}

  @Override
  public void setSipRubyController(SipRubyController controller) {}

  @Override
  public void enterSipApp(
      MobicentsSipApplicationSession application,
      MobicentsSipSession session,
      boolean nested,
      boolean lock) {}

  @Override
  public void exitSipApp(MobicentsSipApplicationSession application, MobicentsSipSession session) {}

  @Override
  public void exitSipAppHa(
      MobicentsSipServletRequest request, MobicentsSipServletResponse response, boolean batch) {}

  @Override
  public void enterSipContext() {}

  @Override
  public void exitSipContext(ClassLoader before) {}

  @Override
  public void stopGracefully(long waitMs) {}

  @Override
  public @Nullable String getDescription() {
    return null;
  }

  @Override
  public @Nullable String getLargeIcon() {
    return null;
  }

  @Override
  public @Nullable String getSmallIcon() {
    return null;
  }

  @Override
  public @Nullable String getEngineName() {
    return null;
  }

  @Override
  public @Nullable Method getSipApplicationKeyMethod() {
    return null;
  }

  @Override
  public @Nullable MobicentsSipLoginConfig getSipLoginConfig() {
    return null;
  }

  @Override
  public @Nullable MobicentsSipServletMapping findSipServletMappings(SipServletRequest request) {
    return null;
  }

  @Override
  public List<MobicentsSipServletMapping> findSipServletMappings() {
    return List.of();
  }

  @Override
  public @Nullable SipRubyController getSipRubyController() {
    return null;
  }

  @Override
  public @Nullable SipDigestAuthenticator getDigestAuthenticator() {
    return null;
  }

  @Override
  public @Nullable TimerService getTimerService() {
    return null;
  }

  @Override
  public @Nullable SipApplicationSessionTimerService getSipApplicationSessionTimerService() {
    return null;
  }

  @Override
  public boolean hasDistributableManager() {
    return false;
  }

  @Override
  public boolean enterSipAppHa(boolean batch) {
    return false;
  }

  @Override
  public boolean isPackageProtectionEnabled() {
    return false;
  }

  @Override
  public boolean isStoppingGracefully() {
    return false;
  }

  @Override
  public boolean isMainServlet() {
    return true;
  }

  @Override
  public boolean authorize(MobicentsSipServletRequest request) {
    return true;
  }

  @Override
  public boolean notifySipContextListeners(SipContextEvent event) {
    return true;
  }

  @Override
  public int getProxyTimeout() {
    return 0;
  }

  @Override
  public int getSipApplicationSessionTimeout() {
    return 0;
  }

  @Override
  public String[] findSipApplicationListeners() {
    return new String[0];
  }

  @Override
  public ConcurrencyControlMode getConcurrencyControlMode() {
    return ConcurrencyControlMode.None;
  }
}
