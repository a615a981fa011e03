package org.sallyport.container;

import java.util.Map;
import java.util.TimerTask;
import javax.servlet.ServletContext;
import javax.servlet.sip.SipServlet;
import org.mobicents.servlet.sip.core.MobicentsSipServlet;
import org.mobicents.servlet.sip.core.SipApplicationDispatcher;
import org.mobicents.servlet.sip.core.timers.ProxyTimerService;

/** The SIP application of a CSCF, with its one servlet. */
final class SipApp extends BasicSipContext {
  private final ProxyTimerService proxyTimers = new NoProxyTimers();
  private final MainServlet main;

  SipApp(String name, SipServlet servlet, SipApplicationDispatcher dispatcher) {
    super(name, dispatcher);
    main = new MainServlet(name, servlet, ServletContexts.of(this, Map.of(), Map.of()));
  }

  MainServlet main() {
    return main;
  }

  @Override
  public String getMainServlet() {
    return main.getName();
  }

  @Override
  public String getServletHandler() {
    return main.getName();
  }

  @Override
  public MobicentsSipServlet findSipServletByName(String servletName) {
    return main;
  }

  @Override
  public MobicentsSipServlet findSipServletByClassName(String className) {
    return main;
  }

  @Override
  public Map<String, MobicentsSipServlet> getChildrenMap() {
    return Map.of(main.getName(), main);
  }

  @Override
  public ServletContext getServletContext() {
    return main.getServletContext();
  }

  @Override
  public ClassLoader getSipContextClassLoader() {
    return SipApp.class.getClassLoader();
  }

  @Override
  public ProxyTimerService getProxyTimerService() {
    return proxyTimers;
  }

  /** Our client transactions run timer C. */
  private static final class NoProxyTimers implements ProxyTimerService {
    @Override
    public void schedule(TimerTask task, long delayMs) {}

    @Override
    public void cancel(TimerTask task) {}

    @Override
    public void start() {}

    @Override
    public void stop() {}

    @Override
    public boolean isStarted() {
      return true;
    }
  }
}
