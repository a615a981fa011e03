package org.sallyport.tls;

import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** Makes the context of a TLS client that shows no certificate of its own. */
public final class TrustedCas {
  private TrustedCas() {}

  /**
   * @param file in PEM; empty for the CAs of the Java runtime
   */
  public static SSLContext context(Optional<Path> file) throws CertificateProblem {
    try {
      TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
      trust.init(file.isPresent() ? storeOf(file.get()) : null);
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(null, trust.getTrustManagers(), null);
      return context;
    } catch (GeneralSecurityException | IOException e) {
      throw new CertificateProblem("The CAs cannot be loaded: " + e.getMessage() + ".");
    }
  }

  private static KeyStore storeOf(Path file)
      throws CertificateProblem, GeneralSecurityException, IOException {
    KeyStore store = KeyStore.getInstance("PKCS12");
    store.load(null, null);
    for (X509Certificate certificate : PemFile.read(file).certificates()) {
      store.setCertificateEntry("ca" + store.size(), certificate);
    }
    return store;
  }
}
