package org.sallyport.core.settings;

import java.net.InetSocketAddress;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Transport;

/**
 * An entry of the setting routes.
 *
 * @param match a plus sign and the first digits of numbers, the first keys of star codes, a domain,
 *     or * for any domain
 */
public record Route(String match, InetSocketAddress hop, Transport transport) {
  private static final Pattern FORM =
      Pattern.compile(
          "(\\+[0-9]{0,15}|[*#][0-9*#]{0,15}|[a-z0-9.-]*[a-z][a-z0-9.-]*)\\s*=\\s*sip:([0-9.]+|\\[[0-9a-f:.]+\\])(?::([0-9]+))?(?:;transport=(udp|tcp))?");

  static Route parse(String text) {
    Matcher route = FORM.matcher(text.toLowerCase(Locale.ROOT));
    if (!route.matches()) {
      throw new IllegalArgumentException(
          "use +PREFIX, the start of a star code, a domain or *, then = and a SIP URI with an IP address, as in +44=sip:192.0.2.9:5060");
    }
    return new Route(
        route.group(1),
        new InetSocketAddress(
            Addresses.parse(route.group(2)),
            route.group(3) == null ? 5060 : Parsers.port().apply(route.group(3))),
        "tcp".equals(route.group(4)) ? Transport.TCP : Transport.UDP);
  }

  /** The one with the longest prefix. */
  public static Optional<Route> forNumber(String digits, List<Route> routes) {
    return routes.stream()
        .filter(route -> ("+" + digits).startsWith(route.match))
        .max(Comparator.comparingInt(route -> route.match.length()));
  }

  /**
   * The one with the longest prefix, or else the one for all numbers. A lone star is for domains.
   */
  public static Optional<Route> forStarCode(String keys, List<Route> routes) {
    return routes.stream()
        .filter(route -> !route.match.equals("*") && keys.startsWith(route.match))
        .max(Comparator.comparingInt(route -> route.match.length()))
        .or(() -> forNumber("", routes));
  }

  public static Optional<Route> forDomain(String domain, List<Route> routes) {
    return Stream.of(domain, "*")
        .flatMap(wanted -> routes.stream().filter(route -> route.match.equals(wanted)))
        .findFirst();
  }
}
