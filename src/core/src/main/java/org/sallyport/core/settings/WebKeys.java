package org.sallyport.core.settings;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.sallyport.core.net.Addresses;

/** The settings that open the web page to other machines. {@link SettingKeys} includes them. */
public final class WebKeys {
  public static final Setting<List<InetAddress>> WEB_LISTEN =
      new Setting<>(
          "web-listen",
          "",
          "The local addresses on which the web page and the REST API are also served over HTTPS. 0.0.0.0 stands for all.",
          Parsers.list(Addresses::parse));
  public static final Setting<Integer> WEB_PORT =
      new Setting<>(
          "web-port", "8443", "The HTTPS port on each web-listen address.", Parsers.port());
  public static final Setting<List<String>> WEB_NAMES =
      new Setting<>(
          "web-names",
          "",
          "Further names and addresses by which browsers reach the page. The lab CA's certificate contains them, and a reverse proxy may send them as Host.",
          Parsers.list(
              text ->
                  Addresses.literal(text)
                      .map(Addresses::text)
                      .orElseGet(() -> Parsers.domain(text))));
  public static final Setting<Optional<Path>> WEB_CERTIFICATE =
      new Setting<>(
          "web-certificate",
          "",
          "A PEM file with the page's certificate and its chain. If it is not set, the lab CA issues one.",
          Parsers.optional(Path::of));
  public static final Setting<Optional<Path>> WEB_KEY =
      new Setting<>(
          "web-key",
          "",
          "A PEM file with that certificate's private key, if the key is not in the certificate's file.",
          Parsers.optional(Path::of));

  static final List<Setting<?>> ALL =
      List.of(WEB_LISTEN, WEB_PORT, WEB_NAMES, WEB_CERTIFICATE, WEB_KEY);

  private WebKeys() {}

  /** Where HTTPS is served. A wildcard covers every other address, of both IP versions. */
  public static List<InetSocketAddress> sockets(Settings settings) {
    List<InetAddress> given = settings.get(WEB_LISTEN);
    return given.stream()
        .filter(InetAddress::isAnyLocalAddress)
        .findFirst()
        .map(List::of)
        .orElse(given)
        .stream()
        .map(address -> new InetSocketAddress(address, settings.get(WEB_PORT)))
        .toList();
  }
}
