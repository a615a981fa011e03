package org.sallyport.management.web;

import io.undertow.server.HttpServerExchange;
import io.undertow.servlet.api.Deployment;
import io.undertow.servlet.api.DeploymentManager;
import io.undertow.servlet.spec.ServletContextImpl;
import io.undertow.util.StatusCodes;
import jakarta.servlet.ServletContextEvent;
import jakarta.servlet.ServletContextListener;
import jakarta.servlet.annotation.WebListener;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Hands this WAR's requests from a listener of ours to the same filters and servlets that WildFly's
 * listener calls.
 */
@WebListener
public class WebDeployment implements ServletContextListener {
  /** The container makes this listener and the EJB that needs it, in no fixed order. */
  private static final AtomicReference<@Nullable Deployment> CURRENT = new AtomicReference<>();

  @Override
  public void contextInitialized(ServletContextEvent event) {
    CURRENT.set(((ServletContextImpl) event.getServletContext()).getDeployment());
  }

  @Override
  public void contextDestroyed(ServletContextEvent event) {
    CURRENT.set(null);
  }

  static void handle(HttpServerExchange exchange) throws Exception {
    Deployment deployment = CURRENT.get();
    if (deployment == null || deployment.getDeploymentState() != DeploymentManager.State.STARTED) {
      exchange.setStatusCode(StatusCodes.SERVICE_UNAVAILABLE);
    } else {
      deployment.getHandler().handleRequest(exchange);
    }
  }
}
