package org.sallyport.container;

import javax.servlet.sip.ar.SipApplicationRouterInfo;
import javax.servlet.sip.ar.SipApplicationRoutingRegion;
import javax.servlet.sip.ar.SipRouteModifier;
import javax.sip.DialogTerminatedEvent;
import javax.sip.TimeoutEvent;
import javax.sip.TransactionTerminatedEvent;
import org.mobicents.servlet.sip.core.SipApplicationDispatcherImpl;
import org.mobicents.servlet.sip.core.message.MobicentsSipServletRequest;

/**
 * The dispatcher of a deployed application. It moves the stack's timer events to that one's thread.
 */
final class ApplicationDispatcher extends SipApplicationDispatcherImpl {
  final ApplicationThread thread;

  ApplicationDispatcher(ApplicationThread thread) {
    this.thread = thread;
  }

  /** Filter criteria chain the applications, so whatever one sends leaves the container. */
  @Override
  public SipApplicationRouterInfo getNextInterestedApplication(MobicentsSipServletRequest request) {
    return new SipApplicationRouterInfo(
        null,
        SipApplicationRoutingRegion.NEUTRAL_REGION,
        null,
        null,
        SipRouteModifier.NO_ROUTE,
        true);
  }

  @Override
  public void processTimeout(TimeoutEvent event) {
    thread.execute(() -> super.processTimeout(event));
  }

  @Override
  public void processTransactionTerminated(TransactionTerminatedEvent event) {
    thread.execute(() -> super.processTransactionTerminated(event));
  }

  @Override
  public void processDialogTerminated(DialogTerminatedEvent event) {
    thread.execute(() -> super.processDialogTerminated(event));
  }
}
