package org.sallyport.api;

/**
 * What may be shown of a subscriber: no keys.
 *
 * @param password whether there is one
 * @param giba whether Early IMS is allowed
 * @param bearer the address that accounting has bound; empty if none
 */
public record Subscriber(
    String imsi,
    String msisdn,
    String impi,
    String auth,
    boolean password,
    boolean giba,
    String bearer,
    boolean registered,
    boolean barred) {}
