package org.sallyport.core.sdp;

import java.net.InetAddress;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;

/**
 * One m-line, with what it inherits from the session.
 *
 * @param media such as {@code audio}, in lower case
 * @param port zero if the stream is declined
 * @param address empty if there is none, or it is a name
 * @param rtcpPort from {@code a=rtcp} (RFC 3605)
 * @param applicationRate {@code b=AS}, in bit/s
 * @param rr {@code b=RR}, in bit/s (RFC 3556)
 */
public record MediaDescription(
    String media,
    int port,
    String protocol,
    Optional<InetAddress> address,
    Direction direction,
    OptionalInt rtcpPort,
    Optional<InetAddress> rtcpAddress,
    boolean rtcpMux,
    OptionalLong applicationRate,
    OptionalLong rr,
    OptionalLong rs) {
  /** As the SDP's author sees it (RFC 3264 5.1). */
  public enum Direction {
    SENDRECV,
    SENDONLY,
    RECVONLY,
    INACTIVE;

    public boolean sends() {
      return this == SENDRECV || this == SENDONLY;
    }

    public boolean receives() {
      return this == SENDRECV || this == RECVONLY;
    }
  }
}
