package org.sallyport.api;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A phone that is registered at the P-CSCF.
 *
 * @param algorithms those of its SAs or its TLS connection; empty if it has neither
 * @param expires in ISO 8601; null if it has no identities
 * @param contact as in {@link Why.Contact}
 */
public record RegisteredPhone(
    String impi,
    List<String> identities,
    String mechanism,
    String algorithms,
    String address,
    String transport,
    @Nullable String expires,
    String contact) {}
