package org.sallyport.container;

import java.lang.reflect.Method;
import java.util.LinkedHashMap;
import java.util.Map;
import javax.servlet.ServletContext;
import javax.servlet.sip.SipServlet;
import javax.servlet.sip.TimerService;
import org.jspecify.annotations.Nullable;
import org.mobicents.servlet.sip.core.MobicentsSipServlet;
import org.mobicents.servlet.sip.core.timers.ProxyTimerService;
import org.mobicents.servlet.sip.core.timers.SipApplicationSessionTimerService;
import org.mobicents.servlet.sip.core.timers.TimerServiceImpl;

/** A deployed application, as Restcomm sees it. */
final class ApplicationContext extends BasicSipContext {
  final Map<String, MobicentsSipServlet> servlets = new LinkedHashMap<>();
  final TimerServiceImpl timers;
  private final ApplicationDescriptor descriptor;
  private final ApplicationThread thread;
  private final ProxyTimerService proxyTimers;
  private final ServletContext context;

  ApplicationContext(ApplicationDescriptor descriptor, ApplicationDispatcher dispatcher) {
    super(descriptor.name, dispatcher);
    this.descriptor = descriptor;
    thread = dispatcher.thread;
    proxyTimers = thread.proxyTimers();
    timers = new TimerServiceImpl(dispatcher.getSipService(), descriptor.name);
    context =
        ServletContexts.of(this, descriptor.parameters, Map.of(SipServlet.TIMER_SERVICE, timers));
  }

  @Override
  public String getMainServlet() {
    return descriptor.mainServlet;
  }

  @Override
  public String getServletHandler() {
    return descriptor.mainServlet;
  }

  @Override
  public @Nullable MobicentsSipServlet findSipServletByName(String name) {
    return servlets.get(name);
  }

  @Override
  public @Nullable MobicentsSipServlet findSipServletByClassName(String name) {
    return servlets.values().stream()
        .filter(one -> ((ServletHolder) one).servlet.getClass().getName().equals(name))
        .findFirst()
        .orElse(null);
  }

  @Override
  public Map<String, MobicentsSipServlet> getChildrenMap() {
    return servlets;
  }

  @Override
  public ServletContext getServletContext() {
    return context;
  }

  @Override
  public ClassLoader getSipContextClassLoader() {
    return descriptor.loader;
  }

  @Override
  public void enterSipContext() {
    Thread.currentThread().setContextClassLoader(descriptor.loader);
  }

  @Override
  public void exitSipContext(ClassLoader before) {
    Thread.currentThread().setContextClassLoader(before);
  }

  @Override
  public TimerService getTimerService() {
    return timers;
  }

  @Override
  public ProxyTimerService getProxyTimerService() {
    return proxyTimers;
  }

  @Override
  public SipApplicationSessionTimerService getSipApplicationSessionTimerService() {
    return thread;
  }

  @Override
  public int getProxyTimeout() {
    return descriptor.proxyTimeoutSeconds;
  }

  @Override
  public int getSipApplicationSessionTimeout() {
    return descriptor.sessionTimeoutMinutes;
  }

  @Override
  public @Nullable Method getSipApplicationKeyMethod() {
    return descriptor.keyMethod;
  }
}
