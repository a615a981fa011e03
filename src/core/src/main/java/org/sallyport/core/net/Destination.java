package org.sallyport.core.net;

import java.net.InetAddress;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What a SIP URI says of where a request is to go (RFC 3263 4).
 *
 * @param host a name in lower case, or an address as a URI spells it
 */
public record Destination(String host, OptionalInt port, Optional<Transport> transport) {
  private static final Pattern FORM =
      Pattern.compile(
          "sip:(?:[^@]*@)?([0-9.]+|\\[[0-9a-f:.]+\\]|[a-z0-9_.-]{1,253})(?::([0-9]{1,5}))?(;.*)?");
  private static final Pattern TRANSPORT = Pattern.compile(";transport=(udp|tcp|tls)(?:;|$)");
  private static final int MAX_PORT = 65_535;

  /**
   * @throws IllegalArgumentException unless it is a SIP URI
   */
  public static Destination parse(String text) {
    Matcher uri = FORM.matcher(text.toLowerCase(Locale.ROOT));
    if (!uri.matches()) {
      throw new IllegalArgumentException(
          "use a SIP URI such as sip:192.0.2.7:5060 or sip:example.org");
    }
    String host = uri.group(1);
    OptionalInt port =
        uri.group(2) == null ? OptionalInt.empty() : OptionalInt.of(Integer.parseInt(uri.group(2)));
    if (port.orElse(1) < 1 || port.orElse(1) > MAX_PORT) {
      throw new IllegalArgumentException("use a port from 1 to " + MAX_PORT);
    }
    Matcher transport = TRANSPORT.matcher(String.valueOf(uri.group(3)));
    return new Destination(
        host.matches("\\[.*|[0-9.]+") ? Addresses.host(Addresses.parse(host)) : host,
        port,
        transport.find()
            ? Optional.of(Transport.valueOf(transport.group(1).toUpperCase(Locale.ROOT)))
            : Optional.empty());
  }

  public static Destination named(String host) {
    return new Destination(host, OptionalInt.empty(), Optional.empty());
  }

  /** Empty if the host is a name. */
  public Optional<InetAddress> address() {
    return Addresses.literal(host);
  }

  public String hostPort() {
    return port.isPresent() ? host + ":" + port.getAsInt() : host;
  }

  /** As a SIP URI. */
  @Override
  public String toString() {
    return "sip:" + hostPort() + transport.map(Transport::parameter).orElse("");
  }
}
