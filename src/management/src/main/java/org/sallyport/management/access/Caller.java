package org.sallyport.management.access;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import java.security.Principal;

/** Who sent a request, and how that was shown. */
record Caller(String name, Role role, Proof authentication) implements Principal {

  static final Caller NOBODY = new Caller("", Role.NONE, Proof.NONE);

  /** WildFly allows no space in a user's name. */
  static final Caller COMMANDS = new Caller("the API token", Role.SUPER_USER, Proof.TOKEN);

  enum Proof {
    NONE,
    PASSWORD,
    SESSION,
    TOKEN
  }

  static Caller of(HttpServletRequest request) {
    return request.getUserPrincipal() instanceof Caller known ? known : NOBODY;
  }

  /** The request, with this as its user. */
  HttpServletRequest sending(HttpServletRequest request) {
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
