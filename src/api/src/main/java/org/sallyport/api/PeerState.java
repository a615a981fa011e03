package org.sallyport.api;

/**
 * A node that this one depends on, and how it stands.
 *
 * @param kind hss, policy, home-network, route, server or application
 * @param use what it serves for, such as a route's prefix
 * @param state up, down or unknown
 */
public record PeerState(String kind, String name, String use, String state, String detail) {}
