package org.sallyport.container;

import java.util.EventListener;
import java.util.function.Consumer;
import javax.servlet.sip.SipFactory;
import javax.servlet.sip.TimerListener;
import org.mobicents.servlet.sip.core.SipApplicationDispatcher;
import org.mobicents.servlet.sip.core.SipContext;
import org.mobicents.servlet.sip.core.SipListeners;
import org.mobicents.servlet.sip.core.SipManager;
import org.mobicents.servlet.sip.core.session.MobicentsSipSessionsUtil;
import org.mobicents.servlet.sip.core.session.SipListenersHolder;
import org.mobicents.servlet.sip.core.session.SipSessionsUtilImpl;
import org.mobicents.servlet.sip.message.SipFactoryFacade;
import org.mobicents.servlet.sip.message.SipFactoryImpl;

/** What every SIP application has: a name, sessions, listeners and a factory. */
abstract class BasicSipContext extends MinimalSipContext {
  private final String name;
  private final SipApplicationDispatcher dispatcher;
  private final SessionStore sessions = new SessionStore();
  private final Listeners listeners = new Listeners(this);
  private final SipFactory factory;
  private final MobicentsSipSessionsUtil sessionsUtil;

  BasicSipContext(String name, SipApplicationDispatcher dispatcher) {
    this.name = name;
    this.dispatcher = dispatcher;
    sessions.setContainer(this);
    sessions.setMobicentsSipFactory(dispatcher.getSipFactory());
    factory = new SipFactoryFacade((SipFactoryImpl) dispatcher.getSipFactory(), this);
    sessionsUtil = new SipSessionsUtilImpl(this);
  }

  /**
   * @param guard runs each timeout
   */
  void addListener(EventListener listener, Consumer<Runnable> guard) {
    listeners.guard = guard;
    listeners.add(listener);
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
  public String getPath() {
    return "/" + name;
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

  private static final class Listeners extends SipListenersHolder {
    private Consumer<Runnable> guard = Runnable::run;

    Listeners(SipContext context) {
      super(context);
    }

    void add(EventListener listener) {
      addListenerToBunch(listener);
    }

    @Override
    public void setTimerListener(TimerListener listener) {
      super.setTimerListener(timer -> guard.accept(() -> listener.timeout(timer)));
    }

    @Override
    public boolean loadListeners(String[] classNames, ClassLoader loader) {
      return true;
    }
  }
}
