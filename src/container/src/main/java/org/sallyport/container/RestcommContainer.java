package org.sallyport.container;

import gov.nist.javax.sip.ListeningPointImpl;
import gov.nist.javax.sip.SipStackImpl;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.TooManyListenersException;
import javax.servlet.ServletException;
import javax.servlet.sip.SipServlet;
import javax.sip.InvalidArgumentException;
import javax.sip.PeerUnavailableException;
import javax.sip.SipException;
import javax.sip.SipProvider;
import javax.sip.TimeoutEvent;
import javax.sip.TransactionTerminatedEvent;
import org.mobicents.servlet.sip.SipConnector;
import org.mobicents.servlet.sip.core.ExtendedListeningPoint;
import org.mobicents.servlet.sip.core.SipApplicationDispatcherImpl;
import org.mobicents.servlet.sip.startup.StaticServiceHolder;
import org.sallyport.sip.transaction.ProxyContext;
import org.sallyport.sip.transaction.TransactionUser;

/**
 * One Restcomm dispatcher on one JAIN-SIP stack, with one servlet. A shared one would confuse the
 * CSCFs.
 */
final class RestcommContainer implements TransactionUser, AutoCloseable {
  private static final String SCANNER_THREAD = "EventScannerThread";

  private final SipApplicationDispatcherImpl dispatcher;
  private final SipApp app;
  private final InternalChannel channel;
  private final List<Thread> scanners;

  public RestcommContainer(String name, SipServlet servlet) {
    // Without the property Restcomm asks ImageIO's registry, which has refused since Java 9.
    System.setProperty(
        "javax.servlet.sip.ar.spi.SipApplicationRouterProvider",
        SingleApplicationRouter.class.getName());
    ManagementFactory.getPlatformMBeanServer(); // The dispatcher expects one to exist.
    SipConnector connector = new SipConnector();
    try {
      connector.setIpAddress(InternalPort.HOST);
      connector.setPort(InternalPort.PORT);
      connector.setTransport("udp");
      RestcommOptions service = publish(new RestcommOptions(connector));
      dispatcher = new Dispatcher();
      service.setSipApplicationDispatcher(dispatcher);

      dispatcher.setSipService(service);
      dispatcher.getSipFactory().initialize("gov.nist", false);

      Set<Thread> before = Thread.getAllStackTraces().keySet();
      SipStackImpl stack = new Stack(stackProperties(name));
      scanners =
          Thread.getAllStackTraces().keySet().stream()
              .filter(thread -> thread.getName().equals(SCANNER_THREAD) && !before.contains(thread))
              .toList();
      startDispatcher(name, stack);

      ListeningPointImpl point =
          (ListeningPointImpl)
              stack.createListeningPoint(InternalPort.HOST, InternalPort.PORT, "udp");
      SipProvider provider = stack.createSipProvider(point);
      provider.addSipListener(dispatcher);
      dispatcher
          .getSipNetworkInterfaceManager()
          .addExtendedListeningPoint(new ExtendedListeningPoint(provider, point, connector));
      channel = new InternalChannel((InternalPort) point.getMessageProcessor());

      app = new SipApp(name, servlet, dispatcher);
      app.main().init(app.main());
      dispatcher.addSipApplication(name, app);
    } catch (SipException
        | InvalidArgumentException
        | TooManyListenersException
        | ServletException e) {
      throw new IllegalStateException("The SIP container did not start.", e);
    }
  }

  /** Restcomm reads its options from a static field, first in the dispatcher's constructor. */
  private static RestcommOptions publish(RestcommOptions service) {
    StaticServiceHolder.sipStandardService = service;
    return service;
  }

  private void startDispatcher(String name, SipStackImpl stack) {
    dispatcher.setDomain("sallyport-" + name);
    dispatcher.setGatherStatistics(false);
    dispatcher.setSipStack(stack);
    dispatcher.init();
    dispatcher.start();
    dispatcher.putInService();
    dispatcher.setCongestionControlCheckingInterval(0);
  }

  private static Properties stackProperties(String name) {
    Properties properties = new Properties();
    properties.put("javax.sip.STACK_NAME", name);
    properties.put("javax.sip.AUTOMATIC_DIALOG_SUPPORT", "off");
    Map.of(
            "MESSAGE_PROCESSOR_FACTORY", InternalPort.Factory.class.getName(),
            "REENTRANT_LISTENER", "true",
            "AUTOMATIC_DIALOG_ERROR_HANDLING", "false",
            "LOOSE_DIALOG_VALIDATION", "true",
            "DELIVER_UNSOLICITED_NOTIFY", "true",
            "LINGER_TIMER", "0",
            "STACK_LOGGER", SilentLog.class.getName())
        .forEach((key, value) -> properties.put("gov.nist.javax.sip." + key, value));
    // The plain stack's timer for 100 Trying races the final response.
    Map.of(
            "TRANSACTION_FACTORY", BranchFactory.class.getName(),
            "SIP_PROVIDER_FACTORY", "org.mobicents.ext.javax.sip.MobicentsSipProviderFactory",
            "SEND_TRYING_RIGHT_AWAY", "true")
        .forEach((key, value) -> properties.put("org.mobicents.ext.java.sip." + key, value));
    return properties;
  }

  @Override
  public Invocation open(ProxyContext context) {
    return new ServletInvocation(context, channel, app);
  }

  public int sessions() {
    return app.getSipManager().getActiveSipApplicationSessions();
  }

  public int clientTransactions() {
    return channel.getSIPStack().getClientTransactionTableSize();
  }

  @Override
  public void close() {
    dispatcher.removeSipApplication(app.getApplicationName());
    app.main().destroy();
    dispatcher.stop();
    scanners.forEach(Thread::interrupt); // Stopping the stack leaves this thread waiting for ever.
  }

  /**
   * The stock one sleeps for a second at each stop, to let sockets drain that ours does not have.
   */
  private static final class Stack extends org.mobicents.ext.javax.sip.SipStackImpl {
    Stack(Properties properties) throws PeerUnavailableException {
      super(properties);
    }

    @Override
    public void stopStack() {
      Thread.currentThread().interrupt();
      try {
        super.stopStack();
      } finally {
        Thread.interrupted();
      }
    }
  }

  /**
   * Our transaction layer ends every transaction and session, on its own thread. The stack's timer
   * thread must not.
   */
  private static final class Dispatcher extends SipApplicationDispatcherImpl {
    @Override
    public void processTimeout(TimeoutEvent event) {}

    @Override
    public void processTransactionTerminated(TransactionTerminatedEvent event) {}
  }
}
