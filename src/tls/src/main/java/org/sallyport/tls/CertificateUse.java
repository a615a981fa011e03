package org.sallyport.tls;

import java.net.InetAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.core.settings.Setting;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.settings.WebKeys;

/** Who presents a certificate, and which settings say where it comes from. */
@SuppressWarnings("ImmutableEnumChecker") // A setting never changes.
public enum CertificateUse {
  /** The P-CSCF, to phones. */
  PCSCF(SettingKeys.TLS_CERTIFICATE, SettingKeys.TLS_KEY),
  /** The web page, to browsers. */
  WEB(WebKeys.WEB_CERTIFICATE, WebKeys.WEB_KEY);

  private final Setting<Optional<Path>> certificate;
  private final Setting<Optional<Path>> key;

  CertificateUse(Setting<Optional<Path>> certificate, Setting<Optional<Path>> key) {
    this.certificate = certificate;
    this.key = key;
  }

  public boolean isNeeded(Settings settings) {
    return this == WEB
        ? !settings.get(WebKeys.WEB_LISTEN).isEmpty()
        : settings.runs(NodeRole.PCSCF) && settings.allows(AccessMechanism.TLS);
  }

  /** For the lab CA's certificate, and for the journal. */
  String subject(Settings settings) {
    return this == WEB ? "Sallyport web page" : Certificates.name(settings);
  }

  Optional<String> keyStore(Settings settings) {
    return this == WEB ? Optional.empty() : settings.get(SettingKeys.TLS_KEY_STORE);
  }

  /** Empty if the certificate comes from Elytron or the lab CA. */
  Optional<KeyMaterial> files(Settings settings) throws CertificateProblem {
    Optional<Path> file = settings.get(certificate);
    if (file.isEmpty()) {
      if (settings.get(key).isPresent()) {
        throw new CertificateProblem(
            "The setting " + key.name() + " needs " + certificate.name() + " too.");
      }
      return Optional.empty();
    }
    if (keyStore(settings).isPresent()) {
      throw new CertificateProblem(
          "Both tls-certificate and tls-key-store are set. Choose one of them.");
    }
    return Optional.of(KeyMaterial.read(file.get(), settings.get(key).orElse(file.get())));
  }

  /** The page may be opened by any name, so only the browser can check that. */
  void check(Identity identity, Settings settings, Instant now) throws CertificateProblem {
    identity.check(this == WEB ? Optional.empty() : Optional.of(Certificates.name(settings)), now);
  }

  /** The names and addresses that a client may have been given. */
  List<String> names(Settings settings) throws SocketException {
    List<String> names = new ArrayList<>();
    List<InetAddress> addresses =
        settings.get(this == WEB ? WebKeys.WEB_LISTEN : SettingKeys.LISTEN);
    if (this == WEB) {
      names.addAll(settings.get(WebKeys.WEB_NAMES));
      names.add("localhost");
    } else {
      names.addAll(List.of(Certificates.name(settings), settings.get(SettingKeys.DOMAIN)));
    }
    if (addresses.stream().anyMatch(InetAddress::isAnyLocalAddress)) {
      NetworkInterface.networkInterfaces()
          .flatMap(NetworkInterface::inetAddresses)
          .filter(address -> !address.isLinkLocalAddress())
          .map(Addresses::text)
          .sorted()
          .forEach(names::add);
    } else {
      addresses.stream().map(Addresses::text).forEach(names::add);
    }
    return names;
  }
}
