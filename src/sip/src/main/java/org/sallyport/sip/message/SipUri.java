package org.sallyport.sip.message;

import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Destination;
import org.sallyport.core.net.Transport;

/**
 * A SIP URI, for routing.
 *
 * @param user empty if there is none
 * @param port 5060 unless it {@code hasPort}
 */
public record SipUri(
    String user, String host, int port, boolean hasPort, Map<String, String> parameters) {
  private static final Pattern FORM =
      Pattern.compile(
          "(?i)sips?:(?:([^@]*)@)?([a-z0-9._-]+|\\[[0-9a-f:.]+\\])(?::([0-9]{1,5}))?(;[^?]*)?(?:\\?.*)?");

  private static final Pattern LOOSE = Pattern.compile("(?i);lr\\b");

  public SipUri(String user, String host, int port, Map<String, String> parameters) {
    this(user, host, port, true, parameters);
  }

  public static Optional<SipUri> parse(String text) {
    Matcher uri = FORM.matcher(text);
    if (!uri.matches()) {
      return Optional.empty();
    }
    int port = uri.group(3) == null ? 5060 : Integer.parseInt(uri.group(3));
    return port < 1 || port > 65535
        ? Optional.empty()
        : Optional.of(
            new SipUri(
                Objects.requireNonNullElse(uri.group(1), ""),
                uri.group(2).toLowerCase(Locale.ROOT),
                port,
                uri.group(3) != null,
                HeaderLists.parameters(Objects.requireNonNullElse(uri.group(4), ""))));
  }

  /** A loose route to a socket, as an entry of Route, Record-Route, Path or Service-Route. */
  public static String route(String user, InetSocketAddress socket) {
    return route(user, socket, "");
  }

  /** The same with further parameters, each after a semicolon. */
  public static String route(String user, InetSocketAddress socket, String parameters) {
    return "<sip:"
        + (user.isEmpty() ? "" : user + "@")
        + Addresses.hostPort(socket)
        + ";lr"
        + parameters
        + ">";
  }

  /** The same to a peer that is reached by this transport. */
  public static String route(InetSocketAddress socket, Transport transport) {
    return route("", socket, transport.parameter());
  }

  /** The same for a URI that may have {@code lr} already. */
  public static String looseRoute(String uri) {
    return "<" + uri + (LOOSE.matcher(uri).find() ? "" : ";lr") + ">";
  }

  /** Empty if the host is a name: nothing here asks DNS. */
  public Optional<InetSocketAddress> socket() {
    return Addresses.literal(host).map(address -> new InetSocketAddress(address, port));
  }

  public Destination destination() {
    return new Destination(host, hasPort ? OptionalInt.of(port) : OptionalInt.empty(), transport());
  }

  public boolean isAt(InetSocketAddress socket) {
    return socket().filter(socket::equals).isPresent();
  }

  /** Whether both name one user at one place, whatever their parameters. */
  public boolean isSameAddress(SipUri other) {
    return user.equals(other.user)
        && ((host.equals(other.host) && port == other.port)
            || socket().filter(other::isAt).isPresent());
  }

  public Optional<Transport> transport() {
    String name = parameters.getOrDefault("transport", "");
    return Arrays.stream(Transport.values())
        .filter(known -> known.name().equalsIgnoreCase(name))
        .findFirst();
  }
}
