package org.sallyport.tls;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.CertificateParsingException;
import java.security.cert.X509Certificate;
import java.security.interfaces.RSAKey;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.KeyPurposeId;

/** A private key, the certificate that belongs to it, and the chain that is sent with that. */
public final class Identity {
  private static final int MIN_RSA_BITS = 2048;
  private static final Comparator<X509Certificate> BY_EXPIRY =
      Comparator.comparing(X509Certificate::getNotAfter);

  private final KeyMaterial material;
  private final List<X509Certificate> chain;
  private final List<KeyManager> keyManagers;

  Identity(KeyMaterial material) throws CertificateProblem {
    this.material = material;
    if (material.key() instanceof RSAKey rsa && rsa.getModulus().bitLength() < MIN_RSA_BITS) {
      throw new CertificateProblem(
          "The RSA key in "
              + material.keySource()
              + " has "
              + rsa.getModulus().bitLength()
              + " bits. It needs "
              + MIN_RSA_BITS
              + " or more.");
    }
    chain = chain(leaf(material), material.certificates());
    keyManagers = keyManagers(material.key(), chain);
  }

  public X509Certificate certificate() {
    return chain.get(0);
  }

  /** Our certificate first. The root is left out (TS 33.203 O.5). */
  public List<X509Certificate> chain() {
    return chain;
  }

  public List<KeyManager> keyManagers() {
    return keyManagers;
  }

  /** For an operator: the subject, the source and the last day. */
  @Override
  public String toString() {
    return certificate().getSubjectX500Principal()
        + " from "
        + material.source()
        + ", valid until "
        + certificate().getNotAfter().toInstant();
  }

  boolean isMadeOf(KeyMaterial other) {
    return material.equals(other);
  }

  PrivateKey key() {
    return material.key();
  }

  /** Refuses what a client would refuse, with the name that it expects if that is known. */
  void check(Optional<String> name, Instant now) throws CertificateProblem {
    for (X509Certificate link : chain) {
      Instant from = link.getNotBefore().toInstant();
      Instant until = link.getNotAfter().toInstant();
      if (now.isAfter(until)) {
        throw problem(link, "expired at " + until + ". Renew it.");
      }
      if (now.isBefore(from)) {
        throw problem(link, "is not valid before " + from + ". Check this machine's clock.");
      }
    }
    try {
      if (name.isPresent()) {
        checkName(name.get());
      }
      List<String> purposes = certificate().getExtendedKeyUsage();
      boolean[] usage = certificate().getKeyUsage();
      if ((purposes != null && !purposes.contains(KeyPurposeId.id_kp_serverAuth.getId()))
          || (usage != null && !usage[0])) {
        throw problem(
            certificate(),
            "is not for a TLS server: it lacks the usage serverAuth or digitalSignature.");
      }
    } catch (CertificateParsingException e) {
      throw problem(certificate(), "has an extension that cannot be read.");
    }
  }

  /** TS 33.203 O.5: subjectAltName holds the FQDN. */
  private void checkName(String name) throws CertificateParsingException, CertificateProblem {
    Collection<List<?>> all = certificate().getSubjectAlternativeNames();
    List<String> names =
        Stream.ofNullable(all)
            .flatMap(Collection::stream)
            .filter(entry -> entry.get(0).equals(GeneralName.dNSName))
            .map(entry -> String.valueOf(entry.get(1)))
            .toList();
    if (names.isEmpty()) {
      throw problem(
          certificate(), "has no DNS name in subjectAltName. Get one with DNS:" + name + ".");
    }
    if (names.stream().noneMatch(name::equalsIgnoreCase)) {
      throw problem(
          certificate(),
          "is for "
              + String.join(", ", names)
              + ", but the P-CSCF is called "
              + name
              + ". "
              + (names.stream().anyMatch(other -> other.startsWith("*"))
                  ? "SIP allows no wildcard (RFC 5922 7.2). "
                  : "")
              + "Change the setting tls-name, or the certificate.");
    }
  }

  private CertificateProblem problem(X509Certificate about, String predicate) {
    return new CertificateProblem(
        "The certificate "
            + about.getSubjectX500Principal()
            + " in "
            + material.source()
            + " "
            + predicate);
  }

  private static X509Certificate leaf(KeyMaterial material) throws CertificateProblem {
    byte[] probe = "Does this key belong to the certificate?".getBytes(StandardCharsets.US_ASCII);
    String algorithm =
        material.key().getAlgorithm().equals("RSA") ? "SHA256withRSA" : "SHA256withECDSA";
    byte[] proof;
    try {
      Signature signer = Signature.getInstance(algorithm);
      signer.initSign(material.key());
      signer.update(probe);
      proof = signer.sign();
    } catch (GeneralSecurityException e) {
      throw new CertificateProblem(
          "The key in "
              + material.keySource()
              + " cannot sign. Use RSA, or EC on P-256, P-384 or P-521.");
    }
    return material.certificates().stream()
        .filter(certificate -> verifies(algorithm, certificate.getPublicKey(), probe, proof))
        .max(BY_EXPIRY)
        .orElseThrow(
            () ->
                new CertificateProblem(
                    "The key in "
                        + material.keySource()
                        + " does not belong to any certificate in "
                        + material.source()
                        + ". Use the key that the certificate was requested with."));
  }

  private static boolean verifies(String algorithm, PublicKey key, byte[] probe, byte[] proof) {
    try {
      Signature verifier = Signature.getInstance(algorithm);
      verifier.initVerify(key);
      verifier.update(probe);
      return verifier.verify(proof);
    } catch (GeneralSecurityException otherKindOfKey) {
      return false;
    }
  }

  private static List<X509Certificate> chain(X509Certificate leaf, List<X509Certificate> all) {
    List<X509Certificate> chain = new ArrayList<>();
    Optional<X509Certificate> next = Optional.of(leaf);
    while (next.isPresent()) {
      X509Certificate last = next.get();
      chain.add(last);
      next =
          all.stream()
              .filter(
                  issuer ->
                      !chain.contains(issuer) && issued(issuer, last) && !issued(issuer, issuer))
              .max(BY_EXPIRY);
    }
    return List.copyOf(chain);
  }

  static boolean issued(X509Certificate issuer, X509Certificate subject) {
    if (!issuer.getSubjectX500Principal().equals(subject.getIssuerX500Principal())) {
      return false;
    }
    try {
      subject.verify(issuer.getPublicKey());
      return true;
    } catch (GeneralSecurityException otherIssuer) {
      return false;
    }
  }

  private static List<KeyManager> keyManagers(PrivateKey key, List<X509Certificate> chain)
      throws CertificateProblem {
    // The store never leaves this method, so its password guards nothing.
    char[] password = {'-'};
    try {
      KeyStore store = KeyStore.getInstance("JKS");
      store.load(null, null);
      store.setKeyEntry("pcscf", key, password, chain.toArray(X509Certificate[]::new));
      KeyManagerFactory factory = KeyManagerFactory.getInstance("SunX509");
      factory.init(store, password);
      return List.of(factory.getKeyManagers());
    } catch (GeneralSecurityException | IOException e) {
      throw new CertificateProblem(
          "Java cannot use the key: " + e.getClass().getSimpleName() + ".");
    }
  }
}
