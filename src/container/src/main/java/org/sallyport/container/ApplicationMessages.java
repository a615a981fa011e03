package org.sallyport.container;

import java.io.IOException;
import java.util.concurrent.locks.Lock;
import javax.sip.Dialog;
import javax.sip.Transaction;
import javax.sip.message.Request;
import javax.sip.message.Response;
import org.mobicents.servlet.sip.core.message.MobicentsSipServletRequest;
import org.mobicents.servlet.sip.core.message.MobicentsSipServletResponse;
import org.mobicents.servlet.sip.core.session.MobicentsSipSession;
import org.mobicents.servlet.sip.message.SipServletResponseImpl;

/**
 * Makes a deployed application's messages. They are Restcomm's own, and any thread may send them.
 */
public final class ApplicationMessages extends BasicMessageFactory {

  @Override
  public MobicentsSipServletRequest createSipServletRequest(
      Request request,
      MobicentsSipSession session,
      Transaction transaction,
      Dialog dialog,
      boolean createDialog) {
    return new CompleteRequest(
        request, getMobicentsSipFactory(), session, transaction, dialog, createDialog) {
      private static final long serialVersionUID = 1L;

      @Override
      public void send() throws IOException {
        locked(super::send);
      }
    };
  }

  @Override
  public MobicentsSipServletResponse createSipServletResponse(
      Response response,
      Transaction transaction,
      MobicentsSipSession session,
      Dialog dialog,
      boolean received,
      boolean repeated) {
    return new SipServletResponseImpl(
        response, getMobicentsSipFactory(), transaction, session, dialog, received, repeated) {
      private static final long serialVersionUID = 1L;

      @Override
      public void send() throws IOException {
        locked(super::send);
      }

      @Override
      public void setContentLengthLong(long length) {
        setContentLength(Math.toIntExact(length));
      }
    };
  }

  private interface Sending {
    void run() throws IOException;
  }

  private void locked(Sending sending) throws IOException {
    Lock lock =
        ((ApplicationDispatcher) getMobicentsSipFactory().getSipApplicationDispatcher())
            .thread
            .lock;
    lock.lock();
    try {
      sending.run();
    } finally {
      lock.unlock();
    }
  }
}
