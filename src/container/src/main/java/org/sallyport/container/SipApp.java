package org.sallyport.container;

import java.util.Map;
import java.util.TimerTask;
import javax.servlet.ServletContext;
import javax.servlet.sip.SipFactory;
import javax.servlet.sip.SipServlet;
import org.mobicents.servlet.sip.core.MobicentsSipServlet;
import org.mobicents.servlet.sip.core.SipApplicationDispatcher;
import org.mobicents.servlet.sip.core.SipListeners;
import org.mobicents.servlet.sip.core.SipManager;
import org.mobicents.servlet.sip.core.session.MobicentsSipSessionsUtil;
import org.mobicents.servlet.sip.core.session.SipListenersHolder;
import org.mobicents.servlet.sip.core.session.SipSessionsUtilImpl;
import org.mobicents.servlet.sip.core.timers.ProxyTimerService;
import org.mobicents.servlet.sip.message.SipFactoryFacade;
import org.mobicents.servlet.sip.message.SipFactoryImpl;

/** A SIP application with one servlet. */
final class SipApp extends MinimalSipContext {
  private final String name;
  private final SipApplicationDispatcher dispatcher;
  private final SessionStore sessions = new SessionStore();
  private final ProxyTimerService proxyTimers = new NoProxyTimers();
  private final SipListeners listeners;
  private final SipFactory factory;
  private final MobicentsSipSessionsUtil sessionsUtil;
  private final MainServlet main;

  SipApp(String name, SipServlet servlet, SipApplicationDispatcher dispatcher) {
    this.name = name;
    this.dispatcher = dispatcher;
    listeners =
        new SipListenersHolder(this) {
          @Override
          public boolean loadListeners(String[] classNames, ClassLoader loader) {
            return true;
          }
        };
    sessions.setContainer(this);
    sessions.setMobicentsSipFactory(dispatcher.getSipFactory());
    factory = new SipFactoryFacade((SipFactoryImpl) dispatcher.getSipFactory(), this);
    sessionsUtil = new SipSessionsUtilImpl(this);
    main =
        new MainServlet(
            name,
            servlet,
            Map.of(SipServlet.SIP_FACTORY, factory, SipServlet.SIP_SESSIONS_UTIL, sessionsUtil));
  }

  MainServlet main() {
    return main;
  }

  @Override
  public String getApplicationName() {
    return name;
  }

  @Override
  public String getApplicationNameHashed() {
    return dispatcher.getHashFromApplicationName(name);
  }

  @Override
  public String getMainServlet() {
    return name;
  }

  @Override
  public String getServletHandler() {
    return name;
  }

  @Override
  public String getPath() {
    return "/" + name;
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
    return Map.of(name, main);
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
  public SipListeners getListeners() {
    return listeners;
  }

  @Override
  public SipManager getSipManager() {
    return sessions;
  }

  @Override
  public SipApplicationDispatcher getSipApplicationDispatcher() {
    return dispatcher;
  }

  @Override
  public SipFactory getSipFactoryFacade() {
    return factory;
  }

  @Override
  public MobicentsSipSessionsUtil getSipSessionsUtil() {
    return sessionsUtil;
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
