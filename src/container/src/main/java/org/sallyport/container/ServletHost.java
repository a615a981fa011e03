package org.sallyport.container;

import java.lang.System.Logger.Level;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.ServletAddress;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.SipReason;
import org.sallyport.sip.message.Responses;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.transport.LoopbackTransport;
import org.sallyport.sip.transport.MessageReceiver;

/** Runs JSR 289 applications. To the S-CSCF each is an application server, reached in memory. */
public final class ServletHost implements MessageReceiver, AutoCloseable {
  static final int MAX_APPLICATIONS = 32;
  static final int MAX_SESSIONS = 200_000;

  /** JAIN-SIP keeps each name that it has seen, for ever. */
  static final int MAX_HEADER_NAMES = 2000;

  private static final int MAX_STACK_TRACES = 10;
  private static final System.Logger LOG = System.getLogger(ServletHost.class.getName());

  private final LoopbackTransport loopback;
  private final InetSocketAddress scscf;
  private final Journal journal;
  private final Map<InetSocketAddress, HostedApplication> running = new ConcurrentHashMap<>();
  private final Set<String> headerNames = ConcurrentHashMap.newKeySet();

  public ServletHost(LoopbackTransport loopback, InetSocketAddress scscf, Journal journal) {
    this.loopback = loopback;
    this.scscf = scscf;
    this.journal = journal;
    loopback.attachServlets(this);
  }

  /**
   * @return what removes it again
   * @throws ApplicationFault if it does not start
   */
  public synchronized Runnable deploy(ApplicationDescriptor descriptor, Instances instances) {
    String name = descriptor.name;
    InetSocketAddress address = ServletAddress.of(name);
    HostedApplication other = running.get(address);
    if (other != null) {
      throw new ApplicationFault(
          "The name "
              + name
              + " clashes with that of the SIP application "
              + other.name
              + ". Choose another, or remove that one.");
    }
    if (running.size() >= MAX_APPLICATIONS) {
      throw new ApplicationFault(MAX_APPLICATIONS + " SIP applications are deployed already.");
    }
    AtomicInteger traces = new AtomicInteger();
    HostedApplication application =
        new HostedApplication(
            descriptor,
            instances,
            message -> loopback.deliver(message, address, scscf),
            fault -> report(name, fault, traces));
    // Before it starts, since it may send a request then.
    running.put(address, application);
    Runnable removal =
        () -> {
          if (running.remove(address, application)) {
            application.stop();
          }
        };
    try {
      application.start();
    } catch (ApplicationFault e) {
      removal.run();
      throw e;
    }
    return removal;
  }

  public List<String> names() {
    return running.values().stream().map(application -> application.name).sorted().toList();
  }

  private void report(String name, Throwable fault, AtomicInteger traces) {
    journal.refused(
        ServletAddress.HOST,
        new Refusal(
            CoreReason.SERVER_FAILED,
            "The SIP application " + name + " threw " + fault.getClass().getName() + "."));
    if (traces.getAndUpdate(count -> Math.min(count + 1, MAX_STACK_TRACES)) < MAX_STACK_TRACES) {
      LOG.log(Level.WARNING, "The SIP application " + name + " threw", fault);
    }
  }

  @Override
  public boolean received(SipMessage message, Flow arrival) {
    HostedApplication application = running.get(arrival.local());
    boolean isNew = message.isRequest() && message.toTag().isEmpty();
    if (application != null
        && !(isNew && application.sessions() >= MAX_SESSIONS)
        && application.receive(withKnownNames(message))) {
      return true;
    }
    if (application != null) {
      dropped(
          arrival,
          new Refusal(
              SipReason.OVERLOAD,
              "The SIP application "
                  + application.name
                  + " is too far behind, or holds too many sessions."));
    }
    if (message.isRequest() && !message.method().equals("ACK")) {
      loopback.deliver(
          Responses.to(message, application == null && !isNew ? 481 : 500, List.of()),
          arrival.local(),
          scscf);
    }
    return true;
  }

  private SipMessage withKnownNames(SipMessage message) {
    if (headerNames.size() < MAX_HEADER_NAMES) {
      message.fields().forEach(field -> headerNames.add(field.name()));
      return message;
    }
    return message.with(
        message.fields().stream().filter(field -> headerNames.contains(field.name())).toList(),
        message.body());
  }

  @Override
  public void dropped(Flow arrival, Refusal why) {
    journal.refused(ServletAddress.HOST, why);
  }

  @Override
  public boolean needs(Flow connection) {
    return false;
  }

  @Override
  public void close() {
    running.values().forEach(HostedApplication::stop);
    running.clear();
  }
}
