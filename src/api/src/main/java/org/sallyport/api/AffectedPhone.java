package org.sallyport.api;

/**
 * A phone that an operator has de-registered or marked for re-authentication.
 *
 * @param notified false if it has no reg event subscription, or its TLS connection is closed
 */
public record AffectedPhone(String impi, boolean notified) {}
