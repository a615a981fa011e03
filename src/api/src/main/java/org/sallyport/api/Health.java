package org.sallyport.api;

/**
 * The answer to a liveness or readiness probe.
 *
 * @param status UP or DOWN
 */
public record Health(String status) {}
