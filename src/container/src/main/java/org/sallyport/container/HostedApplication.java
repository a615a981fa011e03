package org.sallyport.container;

import gov.nist.javax.sip.message.SIPMessage;
import gov.nist.javax.sip.message.SIPResponse;
import gov.nist.javax.sip.parser.StringMsgParser;
import java.lang.System.Logger.Level;
import java.net.InetSocketAddress;
import java.text.ParseException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.ServletAddress;
import org.sallyport.sip.message.Responses;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.SipMessageParser;

/**
 * One deployed application, with a whole Restcomm of its own: JAIN-SIP's parser, transactions and
 * dialogs. Nothing of it runs on a CSCF's thread.
 */
final class HostedApplication implements InternalPort.Outlet {
  private static final Duration CALLBACK_LIMIT = Duration.ofSeconds(10);
  private static final System.Logger LOG = System.getLogger(HostedApplication.class.getName());

  final String name;
  private final ApplicationThread thread;
  private final RestcommStack stack;
  private final ApplicationContext context;
  private final ApplicationComponents components;
  private final Consumer<SipMessage> toScscf;
  private final Consumer<Throwable> faults;

  HostedApplication(
      ApplicationDescriptor descriptor,
      Instances instances,
      Consumer<SipMessage> toScscf,
      Consumer<Throwable> faults) {
    name = descriptor.name;
    this.toScscf = toScscf;
    this.faults = faults;
    ApplicationThread own = new ApplicationThread(name);
    thread = own;
    InetSocketAddress address = ServletAddress.of(name);
    stack =
        RestcommStack.start(
            new RestcommStack.Plan(
                "application-" + address.getPort(),
                InetSocketAddress.createUnresolved(
                    Addresses.text(address.getAddress()), address.getPort()),
                List.of("udp", "tcp"),
                ApplicationMessages.class,
                Map.of(
                    "javax.sip.ROUTER_PATH",
                    FixedRouter.class.getName(),
                    "javax.sip.USE_ROUTER_FOR_ALL_URIS",
                    "true"),
                this,
                () -> new ApplicationDispatcher(own)));
    stack.dispatcher.addHostName(ServletAddress.HOST);
    context = new ApplicationContext(descriptor, (ApplicationDispatcher) stack.dispatcher);
    components = new ApplicationComponents(descriptor, context, instances, thread.lock, faults);
  }

  /** Stop it also if this throws. */
  void start() {
    await(
        "start",
        () -> {
          stack.dispatcher.addSipApplication(name, context);
          components.start();
          return true;
        });
  }

  /** False if the application is too far behind. */
  boolean receive(SipMessage message) {
    return thread.offer(() -> dispatch(message));
  }

  private void dispatch(SipMessage message) {
    try {
      stack.channel.processMessage(parse(message.octets()));
      if (message.isRequest() && message.method().equals("INVITE")) {
        toScscf.accept(Responses.to(message, 100, List.of()));
      }
    } catch (ParseException | RuntimeException e) {
      // Its text would quote the message.
      faults.accept(
          new ApplicationFault("Restcomm could not take a message: " + e.getClass().getName()));
      if (message.isRequest() && !message.method().equals("ACK")) {
        toScscf.accept(Responses.to(message, 500, List.of()));
      }
    }
  }

  /** A header that JAIN-SIP cannot read stays as text. */
  private static SIPMessage parse(byte[] octets) throws ParseException {
    return new StringMsgParser()
        .parseSIPMessage(
            octets,
            true,
            false,
            (fault, partial, type, header, whole) -> partial.addUnparsed(header));
  }

  /** Restcomm's own 100 would hide a servlet that hangs. Ours goes when the servlet returns. */
  @Override
  public void send(SIPMessage message) {
    if (!(message instanceof SIPResponse response && response.getStatusCode() == 100)) {
      repeat(message.encodeAsBytes("UDP"));
    }
  }

  @Override
  public void repeat(byte[] octets) {
    try {
      toScscf.accept(SipMessageParser.datagram(octets, 0, octets.length));
    } catch (ParseException e) {
      faults.accept(new ApplicationFault("It sent a message that is not SIP."));
    }
  }

  int sessions() {
    return context.getSipManager().getActiveSipApplicationSessions();
  }

  void stop() {
    try {
      await(
          "stop",
          () -> {
            stack.dispatcher.removeSipApplication(name);
            components.stop();
            return true;
          });
    } catch (ApplicationFault e) {
      LOG.log(Level.WARNING, e.getMessage());
    }
    thread.shutdownNow();
    context.timers.stop();
    stack.close();
  }

  private void await(String verb, Callable<?> work) {
    String failure = "The SIP application " + name + " did not " + verb;
    try {
      thread
          .submit(
              () -> {
                ClassLoader before = Thread.currentThread().getContextClassLoader();
                context.enterSipContext();
                try {
                  return work.call();
                } finally {
                  context.exitSipContext(before);
                }
              })
          .get(CALLBACK_LIMIT.toSeconds(), TimeUnit.SECONDS);
    } catch (ExecutionException e) {
      throw new ApplicationFault(failure + ": " + e.getCause(), e);
    } catch (TimeoutException e) {
      throw new ApplicationFault(
          failure + " within " + CALLBACK_LIMIT.toSeconds() + " seconds.", e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new ApplicationFault(failure + ".", e);
    }
  }
}
