package org.sallyport.core.net;

/**
 * The state of a connection that we keep to another node.
 *
 * @param detail who has answered there, or else why there is no connection
 */
public record PeerStatus(String address, boolean connected, String detail) {}
