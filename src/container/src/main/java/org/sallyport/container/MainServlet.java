package org.sallyport.container;

import java.io.IOException;
import java.lang.reflect.Proxy;
import java.util.Collections;
import java.util.Enumeration;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import javax.servlet.Servlet;
import javax.servlet.ServletConfig;
import javax.servlet.ServletContext;
import javax.servlet.ServletException;
import javax.servlet.ServletRequest;
import javax.servlet.ServletResponse;
import javax.servlet.sip.SipServlet;
import javax.servlet.sip.SipServletMessage;
import javax.servlet.sip.SipServletRequest;
import org.jspecify.annotations.Nullable;
import org.mobicents.servlet.sip.core.MobicentsSipServlet;

/** Holds a node's servlet. It shows it each message once, and fails closed if it throws. */
final class MainServlet implements MobicentsSipServlet, Servlet, ServletConfig {
  private final String name;
  private final SipServlet servlet;
  private final ServletContext context;

  MainServlet(String name, SipServlet servlet, Map<String, Object> standardAttributes) {
    this.name = name;
    this.servlet = servlet;
    context = context(name, new ConcurrentHashMap<>(standardAttributes));
  }

  /** A SIP application uses only the attributes of this large interface. */
  private static ServletContext context(String name, Map<String, Object> attributes) {
    return (ServletContext)
        Proxy.newProxyInstance(
            MainServlet.class.getClassLoader(),
            new Class<?>[] {ServletContext.class},
            (self, method, arguments) -> {
              String called = method.getName();
              return switch (called) {
                case "getAttribute" -> attributes.get((String) arguments[0]);
                case "setAttribute" -> attributes.put((String) arguments[0], arguments[1]);
                case "getInitParameter" -> null;
                case "getServletContextName", "toString" -> name;
                default -> throw new UnsupportedOperationException("ServletContext." + called);
              };
            });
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

  @Override
  public void init(ServletConfig config) throws ServletException {
    servlet.init(config);
  }

  @Override
  public void destroy() {
    servlet.destroy();
  }

  @Override
  public Servlet allocate() {
    return this;
  }

  @Override
  public void deallocate(Servlet allocated) {}

  @Override
  public boolean isUnavailable() {
    return false;
  }

  @Override
  public int getLoadOnStartup() {
    return 0;
  }

  @Override
  public String getName() {
    return name;
  }

  @Override
  public String getServletName() {
    return name;
  }

  @Override
  public String getServletInfo() {
    return name;
  }

  @Override
  public ServletConfig getServletConfig() {
    return this;
  }

  @Override
  public ServletContext getServletContext() {
    return context;
  }

  @Override
  public @Nullable String getInitParameter(String parameter) {
    return null;
  }

  @Override
  public Enumeration<String> getInitParameterNames() {
    return Collections.emptyEnumeration();
  }
}
