package org.sallyport.api;

/**
 * An account at a provider, without its password.
 *
 * @param name what the setting routes calls it
 */
public record Credentials(String name, String user) {}
