package org.sallyport.core.settings;

import java.net.InetAddress;
import java.util.Optional;
import org.sallyport.core.net.Addresses;

/**
 * An entry of the setting application-servers.
 *
 * @param name what criteria may call it besides its address; empty if nothing
 */
public record ApplicationServer(String name, InetAddress address) {
  static ApplicationServer parse(String text) {
    String[] parts = text.split("=", 2);
    InetAddress address =
        Addresses.literal(parts[parts.length - 1].strip())
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        "use ADDRESS or NAME=ADDRESS, without a port, as in smsc.example.org=192.0.2.8"));
    return new ApplicationServer(
        parts.length == 2 ? Parsers.domain(parts[0].strip()) : "", address);
  }

  /** The address of the server that the host of a URI stands for. Nothing asks DNS. */
  public static Optional<InetAddress> at(String host, Settings settings) {
    Optional<InetAddress> literal = Addresses.literal(host);
    return settings.get(SettingKeys.APPLICATION_SERVERS).stream()
        .filter(
            server ->
                literal.map(server.address::equals).orElse(server.name.equalsIgnoreCase(host)))
        .map(ApplicationServer::address)
        .findFirst();
  }
}
