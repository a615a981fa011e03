package org.sallyport.core.access;

import java.time.Instant;
import java.util.Collections;
import java.util.List;
import org.sallyport.core.identity.Impu;

/**
 * What one 200 to a REGISTER gives: an implicit registration set (TS 24.229 5.2.2.1).
 *
 * @param registered the identity in To, which may be barred
 * @param associated from P-Associated-URI, the default identity first
 */
public record RegisteredIdentitySet(
    Impu registered, List<Impu> associated, List<String> serviceRoute, Instant expires) {
  public RegisteredIdentitySet {
    associated = List.copyOf(associated);
    serviceRoute = List.copyOf(serviceRoute);
  }

  boolean isSameSetAs(RegisteredIdentitySet other) {
    return registered.equals(other.registered)
        || associated.contains(other.registered)
        || other.associated.contains(registered)
        || !Collections.disjoint(associated, other.associated);
  }
}
