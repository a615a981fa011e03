package org.sallyport.sip.tls;

/**
 * What phones may use up. An IPv6 address counts as its /64.
 *
 * @param handshakes connections whose first handshake has not finished
 * @param idle connections that the P-CSCF has never held
 * @param renewalsPerMinute renegotiations and KeyUpdates that one connection's phone starts
 * @param unsentOctets what may wait for one phone to read it
 */
public record TlsLimits(
    int connections,
    int connectionsPerAddress,
    int handshakes,
    int handshakesPerAddress,
    int idle,
    int renewalsPerMinute,
    int unsentOctets) {
  public static final TlsLimits DEFAULT = new TlsLimits(40_000, 256, 1024, 32, 4096, 4, 256 * 1024);

  /** With so many connections for one address, of which an eighth may be in their handshake. */
  public TlsLimits perAddress(int limit) {
    return new TlsLimits(
        connections,
        limit,
        handshakes,
        Math.max(handshakesPerAddress, limit / 8),
        idle,
        renewalsPerMinute,
        unsentOctets);
  }
}
