package org.sallyport.management.access;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import java.security.Principal;

/** Who sent a request, and how that was shown. */
record Caller(String name, Role role, AuthMethod authentication) implements Principal {

  static final Caller ANONYMOUS = new Caller("", Role.NONE, AuthMethod.NONE);

  /** WildFly allows no space in a user's name. */
  static final Caller COMMANDS = new Caller("the API token", Role.SUPER_USER, AuthMethod.TOKEN);

  enum AuthMethod {
    NONE,
    PASSWORD,
    SESSION,
    TOKEN
  }

  static Caller of(HttpServletRequest request) {
    return request.getUserPrincipal() instanceof Caller known ? known : ANONYMOUS;
  }

  /** The request, with this as its user. */
  HttpServletRequest asUserOf(HttpServletRequest request) {
    return new HttpServletRequestWrapper(request) {
      @Override
      public Principal getUserPrincipal() {
        return Caller.this;
      }
    };
  }

  @Override
  public String getName() {
    return name;
  }
}
