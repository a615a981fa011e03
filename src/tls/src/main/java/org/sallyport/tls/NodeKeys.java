package org.sallyport.tls;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigInteger;
import java.net.InetAddress;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.Certificate;
import java.security.spec.EdECPrivateKeySpec;
import java.security.spec.NamedParameterSpec;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.cert.X509v3CertificateBuilder;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.crypto.params.Ed25519PrivateKeyParameters;
import org.bouncycastle.crypto.util.SubjectPublicKeyInfoFactory;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;
import org.sallyport.core.bytes.Hmac;
import org.sallyport.core.net.Addresses;

/**
 * The TLS keys of a cluster's nodes. Each is an Ed25519 key derived from the secret that all share
 * and from the node's address, so a node can work out the certificate of each that it has named.
 */
public final class NodeKeys {
  /** As in standalone-config/cluster/cluster.cli. It is no secret. */
  static final String STORE_PASSWORD = "cluster";

  private static final String ALGORITHM = "Ed25519";

  /** RFC 5280 4.1.2.5: it has no expiry. */
  private static final Instant FOR_EVER = Instant.parse("9999-12-31T23:59:59Z");

  private final byte[] secret;

  public NodeKeys(byte[] secret) {
    this.secret = secret.clone();
  }

  /** A PKCS#12 file with the node's key and certificate. */
  public byte[] keyStore(InetAddress node) throws IOException, GeneralSecurityException {
    return octets(own(node));
  }

  KeyStore own(InetAddress node) throws IOException, GeneralSecurityException {
    KeyStore store = empty();
    store.setKeyEntry(
        "node", key(node), STORE_PASSWORD.toCharArray(), new Certificate[] {certificate(node)});
    return store;
  }

  /** A PKCS#12 file with these nodes' certificates. */
  public byte[] trustStore(List<InetAddress> nodes) throws IOException, GeneralSecurityException {
    return octets(named(nodes));
  }

  KeyStore named(List<InetAddress> nodes) throws IOException, GeneralSecurityException {
    KeyStore store = empty();
    for (InetAddress node : nodes) {
      store.setCertificateEntry(Addresses.text(node), certificate(node));
    }
    return store;
  }

  private byte[] seed(InetAddress node) {
    String label = "sallyport cluster node " + Addresses.text(node);
    return Hmac.sha256(secret, label.getBytes(StandardCharsets.UTF_8));
  }

  private PrivateKey key(InetAddress node) throws GeneralSecurityException {
    return KeyFactory.getInstance(ALGORITHM)
        .generatePrivate(new EdECPrivateKeySpec(NamedParameterSpec.ED25519, seed(node)));
  }

  private Certificate certificate(InetAddress node) throws IOException, GeneralSecurityException {
    X500Name name = new X500Name("CN=" + Addresses.text(node));
    X509v3CertificateBuilder draft =
        new X509v3CertificateBuilder(
            name,
            BigInteger.ONE,
            Date.from(Instant.EPOCH),
            Date.from(FOR_EVER),
            name,
            SubjectPublicKeyInfoFactory.createSubjectPublicKeyInfo(
                new Ed25519PrivateKeyParameters(seed(node)).generatePublicKey()));
    try {
      return new JcaX509CertificateConverter()
          .getCertificate(draft.build(new JcaContentSignerBuilder(ALGORITHM).build(key(node))));
    } catch (OperatorCreationException e) {
      throw new GeneralSecurityException(e);
    }
  }

  private static KeyStore empty() throws IOException, GeneralSecurityException {
    KeyStore store = KeyStore.getInstance("PKCS12");
    store.load(null, null);
    return store;
  }

  private static byte[] octets(KeyStore store) throws IOException, GeneralSecurityException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    store.store(out, STORE_PASSWORD.toCharArray());
    return out.toByteArray();
  }
}
