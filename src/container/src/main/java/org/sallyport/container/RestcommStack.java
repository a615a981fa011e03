package org.sallyport.container;

import gov.nist.javax.sip.ListeningPointImpl;
import gov.nist.javax.sip.SipStackImpl;
import java.lang.management.ManagementFactory;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.TooManyListenersException;
import java.util.function.Supplier;
import javax.sip.InvalidArgumentException;
import javax.sip.PeerUnavailableException;
import javax.sip.SipException;
import javax.sip.SipProvider;
import org.mobicents.ext.javax.sip.MobicentsTransactionFactory;
import org.mobicents.servlet.sip.SipConnector;
import org.mobicents.servlet.sip.core.ExtendedListeningPoint;
import org.mobicents.servlet.sip.core.SipApplicationDispatcherImpl;
import org.mobicents.servlet.sip.core.SipService;
import org.mobicents.servlet.sip.startup.StaticServiceHolder;

/** One Restcomm dispatcher on one JAIN-SIP stack, which has no socket. */
final class RestcommStack implements AutoCloseable {
  private static final String SCANNER_THREAD = "EventScannerThread";

  final SipApplicationDispatcherImpl dispatcher;
  final InternalChannel channel;
  private final List<Thread> scanners;

  /**
   * @param address where it believes itself to be
   * @param messages makes its requests and responses
   * @param extra further properties of the stack
   * @param outlet takes what it sends
   */
  record Plan(
      String name,
      InetSocketAddress address,
      List<String> transports,
      Class<?> messages,
      Map<String, String> extra,
      InternalPort.Outlet outlet,
      Supplier<SipApplicationDispatcherImpl> dispatcher) {}

  /** Restcomm reads its options from a static field, so only one starts at a time. */
  static synchronized RestcommStack start(Plan plan) {
    // Without the property Restcomm asks ImageIO's registry, which has refused since Java 9.
    System.setProperty(
        "javax.servlet.sip.ar.spi.SipApplicationRouterProvider",
        SingleApplicationRouter.class.getName());
    ManagementFactory.getPlatformMBeanServer(); // The dispatcher expects one to exist.
    SipService earlier = StaticServiceHolder.sipStandardService;
    try {
      return new RestcommStack(plan);
    } catch (SipException | InvalidArgumentException | TooManyListenersException e) {
      throw new IllegalStateException("The SIP container did not start.", e);
    } finally {
      if (earlier != null) {
        // Or the field would hold an application after its removal.
        StaticServiceHolder.sipStandardService = earlier;
      }
    }
  }

  private RestcommStack(Plan plan)
      throws SipException, InvalidArgumentException, TooManyListenersException {
    RestcommOptions service = publish(new RestcommOptions(connector(plan, "udp"), plan.messages));
    dispatcher = plan.dispatcher.get();
    service.setSipApplicationDispatcher(dispatcher);
    dispatcher.setSipService(service);
    dispatcher.getSipFactory().initialize("gov.nist", false);
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    Properties properties = stackProperties(plan.name);
    properties.putAll(plan.extra);
    SipStackImpl stack = new Stack(properties);
    scanners =
        Thread.getAllStackTraces().keySet().stream()
            .filter(thread -> thread.getName().equals(SCANNER_THREAD) && !before.contains(thread))
            .toList();
    startDispatcher(plan.name, stack);
    List<InternalPort> ports = new ArrayList<>();
    for (String transport : plan.transports) {
      ListeningPointImpl point =
          (ListeningPointImpl)
              stack.createListeningPoint(
                  plan.address.getHostString(), plan.address.getPort(), transport);
      SipProvider provider = stack.createSipProvider(point);
      provider.addSipListener(dispatcher);
      dispatcher
          .getSipNetworkInterfaceManager()
          .addExtendedListeningPoint(
              new ExtendedListeningPoint(provider, point, connector(plan, transport)));
      InternalPort port = (InternalPort) point.getMessageProcessor();
      port.sendTo(plan.outlet);
      ports.add(port);
    }
    channel = new InternalChannel(ports.get(0));
  }

  private static SipConnector connector(Plan plan, String transport) {
    SipConnector connector = new SipConnector();
    connector.setIpAddress(plan.address.getHostString());
    connector.setPort(plan.address.getPort());
    connector.setTransport(transport);
    return connector;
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
            "TRANSACTION_FACTORY", MobicentsTransactionFactory.class.getName(),
            "SIP_PROVIDER_FACTORY", "org.mobicents.ext.javax.sip.MobicentsSipProviderFactory",
            "SEND_TRYING_RIGHT_AWAY", "true")
        .forEach((key, value) -> properties.put("org.mobicents.ext.java.sip." + key, value));
    return properties;
  }

  @Override
  public void close() {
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
}
