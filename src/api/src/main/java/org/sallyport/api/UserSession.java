package org.sallyport.api;

import org.jspecify.annotations.Nullable;

/**
 * Who is signed in.
 *
 * @param token null except in the answer to signing in
 */
public record UserSession(String name, String role, @Nullable String token) {
  @Override
  public String toString() {
    return "UserSession[" + name + ", " + role + "]";
  }
}
