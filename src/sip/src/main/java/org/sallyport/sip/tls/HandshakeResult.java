package org.sallyport.sip.tls;

import java.time.Instant;

/**
 * What a handshake agreed on.
 *
 * @param sessionId in hex. A phone that resumes by ticket chooses it, so it proves nothing: the
 *     flow is what names a connection. TLS 1.3 has none on the wire, and this one is ours alone.
 * @param protocol {@code TLSv1.2} or {@code TLSv1.3}
 * @param suite its IANA name
 */
public record HandshakeResult(String sessionId, String protocol, String suite, Instant madeAt) {
  boolean isTls12() {
    return protocol.equals("TLSv1.2");
  }
}
