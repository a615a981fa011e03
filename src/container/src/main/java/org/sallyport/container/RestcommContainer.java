package org.sallyport.container;

import gov.nist.javax.sip.message.SIPMessage;
import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.message.SIPResponse;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.servlet.ServletException;
import javax.servlet.sip.SipServlet;
import javax.sip.TimeoutEvent;
import javax.sip.TransactionTerminatedEvent;
import org.mobicents.servlet.sip.core.SipApplicationDispatcherImpl;
import org.sallyport.sip.transaction.ProxyContext;
import org.sallyport.sip.transaction.TransactionUser;

/** A Restcomm of its own for the servlet of one CSCF. A shared one would confuse the CSCFs. */
final class RestcommContainer implements TransactionUser, AutoCloseable {
  private final RestcommStack stack;
  private final SipApp app;

  RestcommContainer(String name, SipServlet servlet) {
    stack =
        RestcommStack.start(
            new RestcommStack.Plan(
                name,
                InetSocketAddress.createUnresolved(InternalPort.HOST, InternalPort.PORT),
                List.of("udp"),
                MessageFactory.class,
                Map.of(
                    "org.mobicents.ext.java.sip.TRANSACTION_FACTORY",
                    CscfTransactions.class.getName()),
                RestcommContainer::send,
                Dispatcher::new));
    app = new SipApp(name, servlet, stack.dispatcher);
    try {
      app.main().init(app.main());
    } catch (ServletException e) {
      stack.close();
      throw new IllegalStateException("The servlet did not start.", e);
    }
    stack.dispatcher.addSipApplication(name, app);
  }

  /** The stack's own 100, ACK and CANCEL end here, since our transactions make those. */
  private static void send(SIPMessage message) {
    Optional<ServletInvocation> invocation = ContextVia.find(message);
    if (message instanceof SIPResponse response && response.getStatusCode() > 100) {
      invocation.orElseThrow().send(response);
    } else if (message instanceof SIPRequest request
        && invocation.isPresent()
        && !request.getMethod().equals("ACK")) {
      invocation.get().send(request);
    }
  }

  @Override
  public Invocation open(ProxyContext context) {
    return new ServletInvocation(context, stack.channel, app);
  }

  int sessions() {
    return app.getSipManager().getActiveSipApplicationSessions();
  }

  int transactions() {
    return stack.channel.getSIPStack().getClientTransactionTableSize()
        + stack.channel.getSIPStack().getServerTransactionTableSize();
  }

  @Override
  public void close() {
    stack.dispatcher.removeSipApplication(app.getApplicationName());
    app.main().destroy();
    stack.close();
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
