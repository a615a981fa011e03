package org.sallyport.tls;

import java.io.IOException;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.SecureRandom;
import java.security.cert.X509Certificate;
import java.security.spec.ECGenParameterSpec;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.Date;
import java.util.HexFormat;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.DERUTF8String;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x500.X500NameBuilder;
import org.bouncycastle.asn1.x500.style.BCStyle;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.ExtendedKeyUsage;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.bouncycastle.cert.X509v3CertificateBuilder;
import org.bouncycastle.cert.jcajce.JcaX509ExtensionUtils;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.text.Words;

/**
 * A CA under the data directory, and a server's certificate from it. Each key shares a file with
 * its certificate, so that a crash cannot part them.
 */
final class LabCa {
  private static final Duration CA_LIFETIME = Duration.ofDays(20 * 365);
  private static final Duration LIFETIME = Duration.ofDays(365);
  private static final Duration RENEW_AHEAD = Duration.ofDays(30);
  private static final Duration SLOW_CLOCKS = Duration.ofDays(1);
  private static final SecureRandom RANDOM = new SecureRandom();

  /** The P-CSCF and the web page start side by side, and must not each make a CA. */
  private static final Object ISSUING = new Object();

  private final Settings settings;
  private final CertificateUse use;
  private final Path directory;
  private final Path caKey;
  private final Path server;

  LabCa(Settings settings, CertificateUse use) {
    this.use = use;
    this.settings = settings;
    directory = settings.get(SettingKeys.DATA).toAbsolutePath().resolve("tls");
    caKey = directory.resolve("ca.key");
    server = directory.resolve(Words.of(use) + ".pem");
  }

  /** What phones must trust. */
  Path certificateFile() {
    return directory.resolve("ca.pem");
  }

  /** Makes or renews whatever is missing, outdated or for other names. */
  KeyMaterial material(Instant now) throws CertificateProblem {
    try {
      synchronized (ISSUING) {
        KeyMaterial ca = authority(now);
        if (!isCurrent(ca.certificates().get(0), now)) {
          issue(ca, now);
        }
        return KeyMaterial.read(server, server);
      }
    } catch (IOException | GeneralSecurityException | OperatorCreationException e) {
      throw new CertificateProblem(
          "The lab certificate cannot be made in " + directory + ": " + e + ".");
    }
  }

  private KeyMaterial authority(Instant now)
      throws IOException, GeneralSecurityException, OperatorCreationException, CertificateProblem {
    String cure = " Delete " + directory + " to get a new CA, which phones must then be given.";
    if (Files.notExists(caKey)) {
      if (Files.exists(certificateFile())) {
        throw new CertificateProblem("The lab CA's key " + caKey + " is missing." + cure);
      }
      KeyPair keys = newKeys();
      X500Name name =
          commonName("Sallyport lab CA " + HexFormat.of().toHexDigits(RANDOM.nextInt()));
      X509v3CertificateBuilder draft =
          draft(name, name, keys, now, CA_LIFETIME)
              .addExtension(Extension.basicConstraints, true, new BasicConstraints(0))
              .addExtension(
                  Extension.keyUsage, true, new KeyUsage(KeyUsage.keyCertSign | KeyUsage.cRLSign));
      save(caKey, keys, draft, keys.getPrivate());
    }
    KeyMaterial ca = KeyMaterial.read(caKey, caKey);
    X509Certificate certificate = ca.certificates().get(0);
    if (now.isAfter(certificate.getNotAfter().toInstant())
        || now.isBefore(certificate.getNotBefore().toInstant())) {
      throw new CertificateProblem(
          "The lab CA is valid from "
              + certificate.getNotBefore().toInstant()
              + " to "
              + certificate.getNotAfter().toInstant()
              + " only. Is the clock right?"
              + cure);
    }
    String published = pem("CERTIFICATE", certificate.getEncoded());
    if (Files.notExists(certificateFile())
        || !Files.readString(certificateFile(), StandardCharsets.ISO_8859_1).equals(published)) {
      write(certificateFile(), published, "rw-r--r--");
    }
    return ca;
  }

  private boolean isCurrent(X509Certificate ca, Instant now) throws IOException {
    try {
      X509Certificate certificate = KeyMaterial.read(server, server).certificates().get(0);
      return Identity.issued(ca, certificate)
          && !now.isBefore(certificate.getNotBefore().toInstant())
          && now.plus(RENEW_AHEAD).isBefore(certificate.getNotAfter().toInstant())
          && Arrays.equals(
              certificate.getExtensionValue(Extension.subjectAlternativeName.getId()),
              new DEROctetString(names()).getEncoded());
    } catch (CertificateProblem missingOrDamaged) {
      return false;
    }
  }

  private void issue(KeyMaterial ca, Instant now)
      throws IOException, GeneralSecurityException, OperatorCreationException {
    X509Certificate issuer = ca.certificates().get(0);
    KeyPair keys = newKeys();
    X509v3CertificateBuilder draft =
        draft(
                X500Name.getInstance(issuer.getSubjectX500Principal().getEncoded()),
                commonName(use.subject(settings)),
                keys,
                now,
                LIFETIME)
            .addExtension(Extension.basicConstraints, true, new BasicConstraints(false))
            .addExtension(Extension.keyUsage, true, new KeyUsage(KeyUsage.digitalSignature))
            .addExtension(
                Extension.extendedKeyUsage,
                false,
                new ExtendedKeyUsage(KeyPurposeId.id_kp_serverAuth))
            .addExtension(
                Extension.authorityKeyIdentifier,
                false,
                new JcaX509ExtensionUtils().createAuthorityKeyIdentifier(issuer.getPublicKey()))
            .addExtension(Extension.subjectAlternativeName, false, names());
    save(server, keys, draft, ca.key());
  }

  private GeneralNames names() throws IOException {
    return new GeneralNames(
        use.names(settings).stream()
            .distinct()
            .map(
                name ->
                    Addresses.literal(name)
                        .map(
                            address ->
                                new GeneralName(
                                    GeneralName.iPAddress,
                                    new DEROctetString(address.getAddress())))
                        .orElseGet(() -> new GeneralName(GeneralName.dNSName, name)))
            .toArray(GeneralName[]::new));
  }

  private static X509v3CertificateBuilder draft(
      X500Name issuer, X500Name subject, KeyPair keys, Instant now, Duration lifetime)
      throws IOException, GeneralSecurityException {
    return new JcaX509v3CertificateBuilder(
            issuer,
            new BigInteger(126, RANDOM).setBit(126),
            Date.from(now.minus(SLOW_CLOCKS)),
            Date.from(now.plus(lifetime)),
            subject,
            keys.getPublic())
        .addExtension(
            Extension.subjectKeyIdentifier,
            false,
            new JcaX509ExtensionUtils().createSubjectKeyIdentifier(keys.getPublic()));
  }

  private static X500Name commonName(String name) {
    return new X500NameBuilder().addRDN(BCStyle.CN, new DERUTF8String(name)).build();
  }

  private static KeyPair newKeys() throws GeneralSecurityException {
    KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
    generator.initialize(new ECGenParameterSpec("secp256r1"), RANDOM);
    return generator.generateKeyPair();
  }

  private void save(Path file, KeyPair keys, X509v3CertificateBuilder draft, PrivateKey signer)
      throws IOException, OperatorCreationException {
    byte[] certificate =
        draft.build(new JcaContentSignerBuilder("SHA256withECDSA").build(signer)).getEncoded();
    write(
        file,
        pem("CERTIFICATE", certificate) + pem("PRIVATE KEY", keys.getPrivate().getEncoded()),
        "rw-------");
  }

  private static String pem(String label, byte[] der) {
    String body = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der);
    return "-----BEGIN " + label + "-----\n" + body + "\n-----END " + label + "-----\n";
  }

  private void write(Path file, String text, String mode) throws IOException {
    Path draft =
        Files.createTempFile(
            Files.createDirectories(directory),
            "draft",
            ".new",
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(mode)));
    try {
      Files.writeString(draft, text, StandardOpenOption.WRITE, StandardOpenOption.SYNC);
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }
}
