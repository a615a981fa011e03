package org.sallyport.core.settings;

import java.net.InetAddress;
import java.util.Optional;
import java.util.stream.Stream;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.ServletAddress;

/**
 * An entry of the setting application-servers.
 *
 * @param name what criteria may call it besides its address; empty if nothing
 * @param address empty if DNS is to give it
 */
public record ApplicationServer(String name, Optional<InetAddress> address) {
  /** The SIP applications of this process, which need no entry. */
  private static final ApplicationServer SERVLETS =
      new ApplicationServer(ServletAddress.HOST, Optional.of(ServletAddress.ADDRESS));

  static ApplicationServer parse(String text) {
    String[] parts = text.split("=", 2);
    String last = parts[parts.length - 1].strip();
    Optional<InetAddress> address = Addresses.literal(last);
    if (address.isEmpty()
        && (parts.length == 2 || !last.matches("(?i)[a-z0-9.-]*[a-z][a-z0-9.-]*"))) {
      throw new IllegalArgumentException(
          "use ADDRESS, NAME or NAME=ADDRESS, without a port, as in smsc.example.org=192.0.2.8");
    }
    boolean isNamed = parts.length == 2 || address.isEmpty();
    return new ApplicationServer(isNamed ? Parsers.domain(parts[0].strip()) : "", address);
  }

  /** The entry that the host of a URI stands for. */
  public static Optional<ApplicationServer> at(String host, Settings settings) {
    Optional<InetAddress> literal = Addresses.literal(host);
    return Stream.concat(
            Stream.of(SERVLETS), settings.get(SettingKeys.APPLICATION_SERVERS).stream())
        .filter(
            server ->
                literal.isPresent()
                    ? server.address.equals(literal)
                    : server.name.equalsIgnoreCase(host))
        .findFirst();
  }
}
