package org.sallyport.core.policy;

import java.net.InetSocketAddress;

/**
 * A Media-Sub-Component: one UDP flow, in both directions.
 *
 * @param number 1 for RTP and 2 for RTCP
 */
public record MediaFlow(int number, boolean isRtcp, InetSocketAddress ue, InetSocketAddress far) {}
