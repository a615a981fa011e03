package org.sallyport.sip.tls;

import java.security.AlgorithmConstraints;
import java.security.AlgorithmParameters;
import java.security.CryptoPrimitive;
import java.security.GeneralSecurityException;
import java.security.Key;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.TrustManager;
import org.sallyport.tls.Identity;

/** The versions and suites that we offer (TS 33.203 O.2.1), with one certificate. */
final class TlsProfile {
  private static final String[] PROTOCOLS = {"TLSv1.3", "TLSv1.2"};
  private static final String[] SUITES = {
    "TLS_AES_128_GCM_SHA256",
    "TLS_AES_256_GCM_SHA384",
    "TLS_CHACHA20_POLY1305_SHA256",
    "TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256",
    "TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256",
    "TLS_ECDHE_ECDSA_WITH_AES_256_GCM_SHA384",
    "TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384",
    "TLS_ECDHE_ECDSA_WITH_CHACHA20_POLY1305_SHA256",
    "TLS_ECDHE_RSA_WITH_CHACHA20_POLY1305_SHA256"
  };
  private static final AlgorithmConstraints CONSTRAINTS = new Constraints();
  private static final int CACHED_SESSIONS = 4096;
  private static final long MAX_RESUMABLE_SECONDS = Duration.ofDays(1).toSeconds();
  private static final AtomicLong LABELS = new AtomicLong();

  private final Identity identity;
  private final SSLContext context;

  TlsProfile(Identity identity, Duration sessionLifetime) {
    this.identity = identity;
    if (Boolean.getBoolean("sun.security.ssl.allowUnsafeRenegotiation")) {
      throw new IllegalStateException(
          "TLS needs secure renegotiation (RFC 5746). Unset sun.security.ssl.allowUnsafeRenegotiation.");
    }
    try {
      context = SSLContext.getInstance("TLS", "SunJSSE");
      context.init(identity.keyManagers().toArray(KeyManager[]::new), new TrustManager[0], null);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("This Java has no TLS of its own.", e);
    }
    context.getServerSessionContext().setSessionCacheSize(CACHED_SESSIONS);
    context
        .getServerSessionContext()
        .setSessionTimeout((int) Math.min(sessionLifetime.toSeconds(), MAX_RESUMABLE_SECONDS));
  }

  boolean presents(Identity other) {
    return identity.equals(other);
  }

  SSLEngine newEngine() {
    SSLParameters parameters = new SSLParameters(SUITES, PROTOCOLS);
    parameters.setUseCipherSuitesOrder(true);
    parameters.setNeedClientAuth(false);
    parameters.setAlgorithmConstraints(CONSTRAINTS);
    SSLEngine engine = context.createSSLEngine();
    engine.setUseClientMode(false);
    engine.setSSLParameters(parameters);
    return engine;
  }

  /**
   * Makes the engine's next handshake a full one. Invalidating the session would not do, since a
   * ticket brings it back. But Java resumes no session that was made under another identification
   * algorithm, and a server that asks for no certificate has no other use for that name.
   */
  static void forbidResumption(SSLEngine engine) {
    SSLParameters parameters = engine.getSSLParameters();
    parameters.setEndpointIdentificationAlgorithm("renewal-" + LABELS.incrementAndGet());
    engine.setSSLParameters(parameters);
  }

  /**
   * No SHA-1 signatures (RFC 9155), and no finite-field groups, which cost us far more than a peer.
   */
  private static final class Constraints implements AlgorithmConstraints {
    @Override
    public boolean permits(
        Set<CryptoPrimitive> primitives, String algorithm, AlgorithmParameters parameters) {
      return !algorithm.startsWith("ffdhe") && !algorithm.endsWith("_sha1");
    }

    @Override
    public boolean permits(Set<CryptoPrimitive> primitives, Key key) {
      return true;
    }

    @Override
    public boolean permits(
        Set<CryptoPrimitive> primitives,
        String algorithm,
        Key key,
        AlgorithmParameters parameters) {
      return permits(primitives, algorithm, parameters);
    }
  }
}
