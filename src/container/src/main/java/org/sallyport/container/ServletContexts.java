package org.sallyport.container;

import java.lang.System.Logger.Level;
import java.lang.reflect.Proxy;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import javax.servlet.ServletContext;
import javax.servlet.sip.SipServlet;
import org.jspecify.annotations.Nullable;
import org.mobicents.servlet.sip.core.MobicentsSipServlet;
import org.mobicents.servlet.sip.core.SipContext;
import org.mobicents.servlet.sip.core.session.SipRequestDispatcher;

/** Makes the ServletContext of a SIP application. The rest of that large interface is for HTTP. */
final class ServletContexts {
  private ServletContexts() {}

  /**
   * @param further attributes besides those that every application has (JSR 289 3.2)
   */
  static ServletContext of(
      SipContext app, Map<String, String> parameters, Map<String, Object> further) {
    Map<String, Object> attributes = new ConcurrentHashMap<>(further);
    attributes.put(SipServlet.SIP_FACTORY, app.getSipFactoryFacade());
    attributes.put(SipServlet.SIP_SESSIONS_UTIL, app.getSipSessionsUtil());
    attributes.put(SipServlet.SUPPORTED, List.of("100rel", "path"));
    return (ServletContext)
        Proxy.newProxyInstance(
            ServletContexts.class.getClassLoader(),
            new Class<?>[] {ServletContext.class},
            (self, method, given) ->
                switch (method.getName()) {
                  case "getAttribute" -> attributes.get((String) given[0]);
                  case "setAttribute" ->
                      attributes.compute((String) given[0], (name, old) -> given[1]);
                  case "removeAttribute" -> attributes.remove((String) given[0]);
                  case "getAttributeNames" -> Collections.enumeration(attributes.keySet());
                  case "getInitParameter" -> parameters.get((String) given[0]);
                  case "getInitParameterNames" -> Collections.enumeration(parameters.keySet());
                  case "getServletContextName", "toString" -> app.getApplicationName();
                  case "getContextPath" -> app.getPath();
                  case "getServerInfo" -> "Sallyport";
                  case "getClassLoader" -> app.getSipContextClassLoader();
                  case "getNamedDispatcher" ->
                      dispatcher(app.findSipServletByName((String) given[0]));
                  case "log" -> log(app, given);
                  case "hashCode" -> System.identityHashCode(self);
                  case "equals" -> self == given[0];
                  default ->
                      throw new UnsupportedOperationException("ServletContext." + method.getName());
                });
  }

  private static @Nullable Object dispatcher(@Nullable MobicentsSipServlet servlet) {
    return servlet == null ? null : new SipRequestDispatcher(servlet);
  }

  private static boolean log(SipContext app, Object[] given) {
    System.Logger log = System.getLogger("org.sallyport.application");
    String line = app.getApplicationName() + ": " + given[0];
    if (given[given.length - 1] instanceof Throwable fault) {
      log.log(Level.WARNING, line, fault);
    } else {
      log.log(Level.INFO, line);
    }
    return true;
  }
}
