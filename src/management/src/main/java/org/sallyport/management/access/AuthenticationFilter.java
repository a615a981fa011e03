package org.sallyport.management.access;

import jakarta.ejb.EJB;
import jakarta.inject.Inject;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.annotation.WebFilter;
import jakarta.servlet.http.HttpFilter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import org.sallyport.core.settings.WebKeys;
import org.sallyport.management.AccessFile;
import org.sallyport.management.ErrorMapper;
import org.sallyport.state.Configuration;
import org.sallyport.state.SecurityLog;

/**
 * Every request into this WAR passes here, and is given its {@link Caller}. Without one it reaches
 * only the page's own files and what {@link RequiredRoles} leaves open.
 */
@WebFilter("/*")
public class AuthenticationFilter extends HttpFilter {
  private static final long serialVersionUID = 1L;
  private static final Pattern PAGE =
      Pattern.compile("/|/index\\.html|/page/[a-z-]+\\.(js|css|svg)");
  private static final Map<String, String> HEADERS =
      Map.of(
          "Content-Security-Policy",
          "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'",
          "X-Frame-Options",
          "DENY",
          "Cross-Origin-Resource-Policy",
          "same-origin",
          "Referrer-Policy",
          "same-origin",
          "X-Content-Type-Options",
          "nosniff",
          "Cache-Control",
          "no-store");

  @EJB private transient AccessFile access;
  @EJB private transient SecurityLog log;
  @EJB private transient Configuration configuration;
  @Inject private transient Users users;
  @Inject private transient Sessions sessions;

  @Override
  protected void doFilter(
      HttpServletRequest request, HttpServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    HEADERS.forEach(response::setHeader);
    String host = request.getHeader("Host");
    String path = request.getServletPath() + Objects.toString(request.getPathInfo(), "");
    boolean isPage = PAGE.matcher(path).matches();
    // Over TLS the browser has checked the name against our certificate.
    if (!request.isSecure()
        && !RequestOrigin.isOwnHost(host, configuration.settings().get(WebKeys.WEB_NAMES))) {
      deny(request, response, Denial.FOREIGN_HOST, "");
    } else if ((isPage || path.startsWith("/api/session")) && Client.cameInClear(request)) {
      deny(request, response, Denial.IN_CLEAR, "");
    } else if (isPage) {
      chain.doFilter(request, response);
    } else if (RequestOrigin.isCrossSite(
        request.getHeader("Sec-Fetch-Site"), request.getHeader("Origin"), host)) {
      deny(request, response, Denial.CROSS_SITE, "");
    } else if (isOpen(request.getMethod(), path)) {
      chain.doFilter(request, response);
    } else {
      Optional<Caller> caller = identify(request, response);
      if (caller.isPresent()) {
        chain.doFilter(caller.get().asUserOf(request), response);
      }
    }
  }

  private static boolean isOpen(String method, String path) {
    return path.startsWith("/api/")
        && RequiredRoles.needed(method, path.substring("/api/".length())) == Role.NONE;
  }

  /** Empty if the request has been denied. */
  private Optional<Caller> identify(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    String header = request.getHeader("Authorization");
    if (header == null) {
      deny(request, response, Denial.NOT_SIGNED_IN, "");
      return Optional.empty();
    }
    Credentials given = Credentials.parse(header);
    String name = given.user().orElse(null);
    Optional<Caller> caller =
        name == null ? callerWithToken(given.secret()) : users.authenticate(name, given.secret());
    if (caller.isPresent()) {
      return caller;
    }
    if (name == null) {
      deny(request, response, Denial.WRONG_TOKEN, "", sessions.whyEnded(given.secret()).sentence());
    } else {
      // A name that is nobody's may be a password in the wrong field.
      boolean known = !name.isEmpty() && users.account(name).isPresent();
      deny(request, response, Denial.WRONG_PASSWORD, known ? name : "");
    }
    return Optional.empty();
  }

  /** A session ends when its user is removed, or gets another password or other groups. */
  private Optional<Caller> callerWithToken(String token) {
    if (access.matchesToken(token)) {
      return Optional.of(Caller.COMMANDS);
    }
    Optional<Sessions.Session> session = sessions.use(token);
    Optional<SessionEnd> change =
        session.flatMap(open -> SessionEnd.of(open.account(), users.account(open.user().name())));
    change.ifPresent(why -> sessions.end(token, why));
    return change.isPresent() ? Optional.empty() : session.map(Sessions.Session::user);
  }

  private void deny(
      HttpServletRequest request,
      HttpServletResponse response,
      Denial why,
      String user,
      Object... details)
      throws IOException {
    log.denied(
        why.code(),
        user,
        Client.address(request),
        request.getMethod() + " " + request.getRequestURI());
    response.setStatus(why.status());
    if (why.status() == HttpServletResponse.SC_UNAUTHORIZED) {
      // Never Basic: a browser would keep the password, and send it for other sites too.
      response.setHeader("WWW-Authenticate", "Bearer");
    }
    response.setContentType("application/json");
    response.getWriter().print(ErrorMapper.body(why.sentence(details)));
  }
}
