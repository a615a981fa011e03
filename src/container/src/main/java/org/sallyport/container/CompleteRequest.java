package org.sallyport.container;

import java.util.Collections;
import java.util.Map;
import java.util.stream.Collectors;
import javax.servlet.AsyncContext;
import javax.servlet.DispatcherType;
import javax.servlet.ServletContext;
import javax.servlet.ServletRequest;
import javax.servlet.ServletResponse;
import javax.sip.Dialog;
import javax.sip.Transaction;
import javax.sip.message.Request;
import org.jspecify.annotations.Nullable;
import org.mobicents.servlet.sip.core.session.MobicentsSipSession;
import org.mobicents.servlet.sip.message.SipFactoryImpl;
import org.mobicents.servlet.sip.message.SipServletRequestImpl;

/** Adds to Restcomm's request what it leaves to its host: the methods of Servlet 3. */
abstract class CompleteRequest extends SipServletRequestImpl {
  private static final long serialVersionUID = 1L;

  CompleteRequest(
      Request request,
      SipFactoryImpl factory,
      @Nullable MobicentsSipSession session,
      @Nullable Transaction transaction,
      @Nullable Dialog dialog,
      boolean createDialog) {
    super(request, factory, session, transaction, dialog, createDialog);
  }

  @Override
  public Map<String, String[]> getParameterMap() {
    return Collections.list(getParameterNames()).stream()
        .collect(Collectors.toMap(name -> name, this::getParameterValues));
  }

  @Override
  public long getContentLengthLong() {
    return getContentLength();
  }

  @Override
  public ServletContext getServletContext() {
    return getSession().getServletContext();
  }

  @Override
  public DispatcherType getDispatcherType() {
    return DispatcherType.REQUEST;
  }

  @Override
  public boolean isAsyncStarted() {
    return false;
  }

  @Override
  public boolean isAsyncSupported() {
    return false;
  }

  @Override
  public AsyncContext getAsyncContext() {
    throw new IllegalStateException("a SIP request has no asynchronous context");
  }

  @Override
  public AsyncContext startAsync() {
    return getAsyncContext();
  }

  @Override
  public AsyncContext startAsync(ServletRequest request, ServletResponse response) {
    return getAsyncContext();
  }
}
