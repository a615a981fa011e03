package org.sallyport.container;

import gov.nist.javax.sip.message.SIPResponse;
import java.io.IOException;
import java.util.List;
import java.util.ListIterator;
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
  public @Nullable String getHeader(String name) {
    return ServletMessages.of(this).get().first(name).orElse(null);
  }

  @Override
  public ListIterator<String> getHeaders(String name) {
    return ServletMessages.of(this).get().lines(name).listIterator();
  }

  @Override
  public void setHeader(String name, String value) {
    ServletMessages.of(this).setHeader(name, List.of(value));
  }

  @Override
  public void addHeader(String name, String value) {
    ServletMessages.addHeader(this, name, value);
  }

  @Override
  public void removeHeader(String name) {
    ServletMessages.of(this).removeHeaders(name);
  }

  @Override
  public byte[] getRawContent() {
    return ServletMessages.of(this).get().body();
  }

  @Override
  public void setContent(Object content, String type) {
    ServletMessages.setContent(this, content, type);
  }

  @Override
  public void send() throws IOException {
    Stubs.complete((SIPResponse) getMessage());
    super.send();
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
