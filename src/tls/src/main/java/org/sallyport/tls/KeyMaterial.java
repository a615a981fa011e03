package org.sallyport.tls;

import java.nio.file.Path;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import javax.net.ssl.X509KeyManager;

/**
 * A key and some certificates as they were found, unchecked and in any order.
 *
 * @param keySource where the key came from, for messages
 * @param source where the certificates came from
 */
record KeyMaterial(
    PrivateKey key, String keySource, List<X509Certificate> certificates, String source) {
  static KeyMaterial read(Path certificateFile, Path keyFile) throws CertificateProblem {
    PemFile file = PemFile.read(certificateFile);
    List<X509Certificate> certificates = file.certificates();
    PrivateKey key = (keyFile.equals(certificateFile) ? file : PemFile.read(keyFile)).key();
    return new KeyMaterial(key, keyFile.toString(), certificates, certificateFile.toString());
  }

  static KeyMaterial of(X509KeyManager manager, String name) throws CertificateProblem {
    String source = "the Elytron key store " + name;
    Set<String> aliases = new TreeSet<>();
    for (String type : List.of("EC", "RSA")) {
      String[] found = manager.getServerAliases(type, null);
      aliases.addAll(found == null ? List.of() : List.of(found));
    }
    if (aliases.size() != 1) {
      throw new CertificateProblem(
          aliases.isEmpty()
              ? "There is no RSA or EC key in " + source + "."
              : "There are several keys in "
                  + source
                  + ": "
                  + aliases
                  + ". Choose one with the key manager's alias-filter.");
    }
    String alias = aliases.iterator().next();
    PrivateKey key = manager.getPrivateKey(alias);
    X509Certificate[] chain = manager.getCertificateChain(alias);
    if (key == null || chain == null) {
      throw new CertificateProblem("The entry " + alias + " of " + source + " cannot be read.");
    }
    return new KeyMaterial(key, source, List.of(chain), source);
  }

  @Override
  public String toString() {
    return source;
  }
}
