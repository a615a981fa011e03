package org.sallyport.sip.message;

import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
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
  private static final Pattern LOOSE = Pattern.compile("(?i);lr\\b");

  public SipUri(String user, String host, int port, Map<String, String> parameters) {
    this(user, host, port, true, parameters);
  }

  public static Optional<SipUri> parse(String text) {
    if (!AddressSyntax.isSipScheme(text)) {
      return Optional.empty();
    }
    int start = text.indexOf(':') + 1;
    int at = text.indexOf('@');
    SipUri uri = at < 0 ? null : fromHost(text.substring(start, at), text, at + 1);
    // An at sign can also stand in a parameter or a header.
    uri = uri == null ? fromHost("", text, start) : uri;
    return uri == null || uri.port < 1 || uri.port > 65535 ? Optional.empty() : Optional.of(uri);
  }

  private static @Nullable SipUri fromHost(String user, String text, int host) {
    int endOfHost = HostSyntax.endOfHost(text, host);
    boolean hasPort = endOfHost >= 0 && text.startsWith(":", endOfHost);
    int end = hasPort ? HostSyntax.endOfPort(text, endOfHost + 1) : endOfHost;
    if (end < 0 || (end < text.length() && text.charAt(end) != ';' && text.charAt(end) != '?')) {
      return null;
    }
    int headers = text.indexOf('?', end);
    return new SipUri(
        user,
        text.substring(host, endOfHost).toLowerCase(Locale.ROOT),
        hasPort ? Integer.parseInt(text, endOfHost + 1, end, 10) : 5060,
        hasPort,
        HeaderLists.parameters(headers < 0 ? text : text.substring(0, headers), end));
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
    String name = parameters.get("transport");
    return name == null
        ? Optional.empty()
        : Arrays.stream(Transport.values())
            .filter(known -> known.name().equalsIgnoreCase(name))
            .findFirst();
  }
}
