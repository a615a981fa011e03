package org.sallyport.container;

import java.io.IOException;
import java.util.Map;
import java.util.Objects;
import javax.servlet.ServletContext;
import javax.servlet.ServletException;
import javax.servlet.ServletRequest;
import javax.servlet.ServletResponse;
import javax.servlet.sip.SipServlet;
import javax.servlet.sip.SipServletMessage;
import javax.servlet.sip.SipServletRequest;
import org.jspecify.annotations.Nullable;

/** Holds a node's servlet. It shows it each message once, and fails closed if it throws. */
final class MainServlet extends ServletHolder {
  MainServlet(String name, SipServlet servlet, ServletContext context) {
    super(name, servlet, Map.of(), context);
  }

  @Override
  public void service(@Nullable ServletRequest request, @Nullable ServletResponse response) {
    if (response instanceof HostedResponse shown && !shown.markShown()) {
      return;
    }
    ServletInvocation invocation =
        ContextVia.find(
                ServletMessages.stubOf(
                    (SipServletMessage)
                        Objects.requireNonNull(request == null ? response : request)))
            .orElseThrow();
    try {
      if (request instanceof SipServletRequest received) {
        invocation.reached(received);
      } else {
        invocation.responseShown();
      }
      servlet.service(request, response);
    } catch (ServletException | IOException | RuntimeException e) {
      invocation.context().crashed(e);
    }
  }
}
