package org.sallyport.core.policy;

import java.net.InetAddress;
import java.net.InetSocketAddress;

/**
 * A Media-Sub-Component: one UDP flow, in both directions.
 *
 * @param number 1 for RTP and 2 for RTCP
 */
public record MediaFlow(
    int number,
    boolean isRtcp,
    InetAddress ueAddress,
    int uePort,
    InetAddress farAddress,
    int farPort) {
  /** It does not keep the socket addresses, which would double its size. */
  public MediaFlow(int number, boolean isRtcp, InetSocketAddress ue, InetSocketAddress far) {
    this(number, isRtcp, ue.getAddress(), ue.getPort(), far.getAddress(), far.getPort());
  }

  public InetSocketAddress ue() {
    return new InetSocketAddress(ueAddress, uePort);
  }

  public InetSocketAddress far() {
    return new InetSocketAddress(farAddress, farPort);
  }
}
