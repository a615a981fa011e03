package org.sallyport.container;

import java.util.Collections;
import java.util.Enumeration;
import java.util.Map;
import javax.servlet.Servlet;
import javax.servlet.ServletConfig;
import javax.servlet.ServletContext;
import javax.servlet.ServletException;
import javax.servlet.sip.SipServlet;
import org.jspecify.annotations.Nullable;
import org.mobicents.servlet.sip.core.MobicentsSipServlet;

/** A servlet as Restcomm wants it, and that servlet's configuration. */
abstract class ServletHolder implements MobicentsSipServlet, Servlet, ServletConfig {
  final SipServlet servlet;
  private final String name;
  private final Map<String, String> parameters;
  private final ServletContext context;

  ServletHolder(
      String name, SipServlet servlet, Map<String, String> parameters, ServletContext context) {
    this.name = name;
    this.servlet = servlet;
    this.parameters = parameters;
    this.context = context;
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
    return parameters.get(parameter);
  }

  @Override
  public Enumeration<String> getInitParameterNames() {
    return Collections.enumeration(parameters.keySet());
  }
}
