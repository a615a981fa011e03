package org.sallyport.state.sa;

import jakarta.persistence.Column;
import jakarta.persistence.Embeddable;
import java.time.Instant;
import java.util.stream.Collectors;
import org.sallyport.core.access.RegisteredIdentitySet;
import org.sallyport.core.identity.Impu;

/** One implicit registration set of a phone. Lists are stored an entry a line. */
@Embeddable
public class IdentitySetRow {
  private String registered;
  private String associated;

  @Column(name = "service_route")
  private String serviceRoute;

  @Column(name = "expires_ms")
  private long expiresMs;

  protected IdentitySetRow() {}

  IdentitySetRow(RegisteredIdentitySet identitySet) {
    registered = identitySet.registered().uri();
    associated = identitySet.associated().stream().map(Impu::uri).collect(Collectors.joining("\n"));
    serviceRoute = String.join("\n", identitySet.serviceRoute());
    expiresMs = identitySet.expires().toEpochMilli();
  }

  RegisteredIdentitySet read() {
    return new RegisteredIdentitySet(
        new Impu(registered),
        associated.lines().map(Impu::new).toList(),
        serviceRoute.lines().toList(),
        Instant.ofEpochMilli(expiresMs));
  }
}
