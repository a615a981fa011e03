package org.sallyport.container;

import java.util.List;
import java.util.ListIterator;
import javax.sip.Transaction;
import javax.sip.message.Request;
import org.jspecify.annotations.Nullable;
import org.mobicents.servlet.sip.core.RoutingState;
import org.mobicents.servlet.sip.core.session.MobicentsSipSession;
import org.mobicents.servlet.sip.message.SipFactoryImpl;

/**
 * A request that Restcomm always takes for an initial one. It relays other requests without the
 * servlet, and its proxy confuses transactions that overlap in one dialog.
 */
final class HostedRequest extends CompleteRequest {
  private static final long serialVersionUID = 1L;

  HostedRequest(
      Request request,
      SipFactoryImpl factory,
      @Nullable MobicentsSipSession session,
      @Nullable Transaction transaction) {
    super(request, factory, session, transaction, null, false);
    if (!request.getMethod().equals(Request.CANCEL)) {
      setRoutingState(RoutingState.INITIAL);
    }
  }

  @Override
  public void setRoutingState(RoutingState state) {
    if (state != RoutingState.SUBSEQUENT) {
      super.setRoutingState(state);
    }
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
}
