package org.sallyport.management.access;

import jakarta.ejb.EJB;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.container.ContainerRequestFilter;
import jakarta.ws.rs.container.ContainerResponseContext;
import jakarta.ws.rs.container.ContainerResponseFilter;
import jakarta.ws.rs.container.ResourceInfo;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.ext.Provider;
import java.util.List;
import java.util.StringJoiner;
import org.sallyport.management.ErrorMapper;
import org.sallyport.state.SecurityLog;

/** Holds the caller's role against the method that JAX-RS has chosen, and logs each action. */
@Provider
@ApplicationScoped
public class AuthorizationFilter implements ContainerRequestFilter, ContainerResponseFilter {
  private static final String ACTION = AuthorizationFilter.class.getName();

  @EJB private SecurityLog log;
  @Context private ResourceInfo resource;
  @Context private HttpServletRequest http;

  @Override
  public void filter(ContainerRequestContext request) {
    String path = RequiredRoles.pathOf(resource.getResourceMethod());
    Role needed = RequiredRoles.needed(request.getMethod(), path);
    Caller caller = Caller.of(http);
    if (!caller.role().covers(needed)) {
      Denial why = Denial.ROLE_TOO_LOW;
      log.denied(why.code(), caller.name(), Client.address(http), describe(request, path));
      request.abortWith(
          ErrorMapper.answer(why.status(), why.sentence(needed.title(), caller.role().title())));
    } else if (RequiredRoles.isAction(request.getMethod(), path)) {
      request.setProperty(ACTION, describe(request, path));
    }
  }

  @Override
  public void filter(ContainerRequestContext request, ContainerResponseContext response) {
    if (request.getProperty(ACTION) instanceof String action) {
      log.acted(
          Caller.of(http).name(),
          Client.address(http),
          action,
          Integer.toString(response.getStatus()));
    }
  }

  /** Only the parameters that count, so that padding cannot push them off the line. */
  private static String describe(ContainerRequestContext request, String path) {
    StringJoiner text = new StringJoiner(" ").add(request.getMethod()).add(path);
    for (String name : List.of("dryRun", "who")) {
      String value = request.getUriInfo().getQueryParameters().getFirst(name);
      if (value != null) {
        text.add(name + "=" + value);
      }
    }
    return text.toString();
  }
}
