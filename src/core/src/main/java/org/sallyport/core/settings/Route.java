package org.sallyport.core.settings;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.sallyport.core.net.Destination;
import org.sallyport.core.net.Transport;

/**
 * An entry of the setting routes. Entries with the same match are that route's hops, best first.
 *
 * @param match a plus sign and the first digits of numbers, the first keys of star codes, a domain,
 *     or * for any domain
 * @param credentials their name in the vault
 * @param realm the only one that the credentials are for
 * @param callers the first digits of the numbers that may use it; empty for all
 * @param probe the time between two OPTIONS, or zero for none
 */
public record Route(
    String match,
    Destination hop,
    Optional<String> credentials,
    Optional<String> realm,
    Optional<Rewrite> rewrite,
    List<String> callers,
    Optional<Duration> probe) {
  public static final Pattern CREDENTIALS_NAME = Pattern.compile("[a-z0-9][a-z0-9._-]{0,63}");
  private static final Pattern FORM =
      Pattern.compile(
          "(\\+[0-9]{0,15}|[*#][0-9*#]{0,15}|[a-z0-9.-]*[a-z][a-z0-9.-]*)\\s*=\\s*(sip:[^;@]+)(;.*)?");
  private static final List<String> PARAMETERS =
      List.of("transport", "credentials", "realm", "rewrite", "callers", "probe");

  /** Puts other digits in the place of a number's first ones. */
  public record Rewrite(String from, String to) {
    private static Rewrite parse(String text) {
      if (!text.matches("\\+?[0-9]{0,15}:\\+?[0-9]{0,15}")) {
        throw new IllegalArgumentException("give rewrite=OLD:NEW, as in rewrite=+49:0");
      }
      String[] halves = text.split(":", -1);
      return new Rewrite(halves[0], halves[1]);
    }

    public String apply(String number) {
      return number.startsWith(from) ? to + number.substring(from.length()) : number;
    }
  }

  static Route parse(String text) {
    Matcher route = FORM.matcher(text.toLowerCase(Locale.ROOT));
    if (!route.matches()) {
      throw new IllegalArgumentException(
          "use +PREFIX, the start of a star code, a domain or *, then = and a SIP URI without a user, as in +44=sip:192.0.2.9:5060");
    }
    Map<String, String> given = parameters(route.group(3) == null ? "" : route.group(3));
    Destination hop = Destination.parse(route.group(2));
    return new Route(
        route.group(1),
        new Destination(
            hop.host(),
            hop.port(),
            Optional.ofNullable(given.get("transport")).map(Parsers.choice(Transport.class))),
        Optional.ofNullable(given.get("credentials")).map(Route::credentialsName),
        Optional.ofNullable(given.get("realm")),
        Optional.ofNullable(given.get("rewrite")).map(Rewrite::parse),
        Stream.ofNullable(given.get("callers"))
            .flatMap(list -> Stream.of(list.split(":", -1)))
            .map(Parsers::numberPrefix)
            .toList(),
        Optional.ofNullable(given.get("probe")).map(Parsers.seconds(0, 3600)));
  }

  private static Map<String, String> parameters(String text) {
    Map<String, String> given = new HashMap<>();
    for (String parameter : Stream.of(text.split(";", -1)).skip(1).toList()) {
      String[] halves = parameter.split("=", 2);
      if (halves.length != 2
          || !PARAMETERS.contains(halves[0])
          || given.put(halves[0], halves[1]) != null) {
        throw new IllegalArgumentException(
            "after a hop's URI, give each of these at most once, as ;NAME=VALUE: "
                + String.join(", ", PARAMETERS));
      }
    }
    return given;
  }

  private static String credentialsName(String text) {
    if (!CREDENTIALS_NAME.matcher(text).matches()) {
      throw new IllegalArgumentException(
          "give credentials=NAME, with the name that sallyport credentials set was given");
    }
    return text;
  }

  public boolean isOverTls() {
    return hop.transport().filter(Transport.TLS::equals).isPresent();
  }

  /** The hops of the longest prefix. */
  public static List<Route> forNumber(String digits, List<Route> routes) {
    return longest(routes, ("+" + digits)::startsWith);
  }

  /** Those of the longest prefix, or else those for all numbers. A lone star is for domains. */
  public static List<Route> forStarCode(String keys, List<Route> routes) {
    List<Route> own = longest(routes, match -> !match.equals("*") && keys.startsWith(match));
    return own.isEmpty() ? forNumber("", routes) : own;
  }

  public static List<Route> forDomain(String domain, List<Route> routes) {
    List<Route> own = longest(routes, domain::equals);
    return own.isEmpty() ? longest(routes, "*"::equals) : own;
  }

  private static List<Route> longest(List<Route> routes, Predicate<String> matches) {
    List<Route> matching = routes.stream().filter(route -> matches.test(route.match)).toList();
    int length = matching.stream().mapToInt(route -> route.match.length()).max().orElse(0);
    return matching.stream().filter(route -> route.match.length() == length).toList();
  }
}
