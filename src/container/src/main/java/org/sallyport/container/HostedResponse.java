package org.sallyport.container;

import javax.sip.Transaction;
import javax.sip.message.Response;
import org.jspecify.annotations.Nullable;
import org.mobicents.servlet.sip.core.session.MobicentsSipSession;
import org.mobicents.servlet.sip.message.SipFactoryImpl;
import org.mobicents.servlet.sip.message.SipServletResponseImpl;

/**
 * A response that reaches {@code doResponse} once, as it arrives. Restcomm would offer it twice.
 */
final class HostedResponse extends SipServletResponseImpl {
  private static final long serialVersionUID = 1L;

  private boolean shown;

  HostedResponse(
      Response response,
      SipFactoryImpl factory,
      @Nullable Transaction transaction,
      @Nullable MobicentsSipSession session,
      boolean received) {
    super(response, factory, transaction, session, null, received, false);
  }

  /** False if the servlet has seen it before. */
  boolean markShown() {
    boolean first = !shown;
    shown = true;
    return first;
  }

  @Override
  public boolean isBranchResponse() {
    return false;
  }

  @Override
  public void setContentLengthLong(long length) {
    setContentLength(Math.toIntExact(length));
  }
}
