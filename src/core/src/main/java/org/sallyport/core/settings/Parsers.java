package org.sallyport.core.settings;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Destination;
import org.sallyport.core.text.Words;

/** The kinds of value that settings have. */
final class Parsers {
  private static final Pattern DOMAIN = Pattern.compile("[a-z0-9]([a-z0-9.-]{0,198}[a-z0-9])?");

  private static final Pattern DIAMETER_URI =
      Pattern.compile(
          "(?i)aaa://([a-z0-9_.-]{1,253}|\\[[0-9a-f:.]+\\])(?::([0-9]+))?(?:;transport=tcp)?(?:;protocol=diameter)?");
  private static final Pattern HTTP_URI =
      Pattern.compile("(?i)http://([a-z0-9_.-]{1,253}|\\[[0-9a-f:.]+\\])(?::([0-9]+))?/?");
  private static final int DIAMETER_PORT = 3868;
  private static final int HTTP_PORT = 80;
  private static final int DNS_PORT = 53;

  private Parsers() {}

  static boolean bool(String text) {
    if (!text.equalsIgnoreCase("true") && !text.equalsIgnoreCase("false")) {
      throw new IllegalArgumentException("use true or false");
    }
    return Boolean.parseBoolean(text);
  }

  static Function<String, Integer> number(int min, int max) {
    return text -> {
      long value = text.matches("[0-9]{1,10}") ? Long.parseLong(text) : -1;
      if (value < min || value > max) {
        throw new IllegalArgumentException("use a whole number from " + min + " to " + max);
      }
      return (int) value;
    };
  }

  static Function<String, Integer> port() {
    return number(1, 65535);
  }

  static Function<String, Duration> seconds(int min, int max) {
    return number(min, max).andThen(Duration::ofSeconds);
  }

  static String domain(String text) {
    String lower = text.toLowerCase(Locale.ROOT);
    if (!DOMAIN.matcher(lower).matches()) {
      throw new IllegalArgumentException("use a domain name");
    }
    return lower;
  }

  /** Its digits. */
  static String numberPrefix(String text) {
    if (!text.matches("\\+?[0-9]{1,15}")) {
      throw new IllegalArgumentException(
          "use a plus sign and the first digits of the numbers, as in +1555");
    }
    return text.replace("+", "");
  }

  static InetAddress ownAddress(String text) {
    InetAddress address = Addresses.parse(text);
    if (address.isAnyLocalAddress() || address.isMulticastAddress()) {
      throw new IllegalArgumentException(
          "name one address of this machine, since SAs are bound to it");
    }
    return address;
  }

  static String sipUri(String text) {
    if (!text.matches("sip:[\\w.@:;=\\[\\]-]+")) {
      throw new IllegalArgumentException("use a SIP URI such as sip:192.0.2.7:5060");
    }
    Destination.parse(text);
    return text;
  }

  static Destination homeNetwork(String text) {
    if (!text.matches("(?i)sip:[^;@]+(;transport=(udp|tcp))?")) {
      throw new IllegalArgumentException(
          "use sip:HOST or sip:HOST:PORT, with ;transport=tcp if you need it");
    }
    return Destination.parse(text);
  }

  static InetSocketAddress dnsServer(String text) {
    Matcher withPort = Pattern.compile("([0-9.]+|\\[.*\\]):([0-9]+)").matcher(text);
    return withPort.matches()
        ? new InetSocketAddress(Addresses.parse(withPort.group(1)), port().apply(withPort.group(2)))
        : new InetSocketAddress(Addresses.parse(text), DNS_PORT);
  }

  /** RFC 6733 4.3.1. A name stays unresolved, so that it is looked up each time we connect. */
  static InetSocketAddress diameterUri(String text) {
    Matcher uri = DIAMETER_URI.matcher(text);
    if (!uri.matches()) {
      throw new IllegalArgumentException("use aaa://HOST:PORT; Diameter runs over plain TCP only");
    }
    return socket(uri, DIAMETER_PORT);
  }

  /** The same for the apiRoot of a network function (TS 29.501 4.4.1). */
  static InetSocketAddress httpUri(String text) {
    Matcher uri = HTTP_URI.matcher(text);
    if (!uri.matches()) {
      throw new IllegalArgumentException("use http://HOST:PORT; N5 runs without TLS only");
    }
    return socket(uri, HTTP_PORT);
  }

  private static InetSocketAddress socket(Matcher uri, int usualPort) {
    String host = uri.group(1);
    int port = uri.group(2) == null ? usualPort : port().apply(uri.group(2));
    return host.matches("\\[.*|[0-9.]+")
        ? new InetSocketAddress(Addresses.parse(host), port)
        : InetSocketAddress.createUnresolved(host, port);
  }

  /** The constants of an enum, written in lower case with hyphens. */
  static <E extends Enum<E>> Function<String, E> choice(Class<E> type) {
    Map<String, E> byWord = new LinkedHashMap<>();
    for (E constant : type.getEnumConstants()) {
      byWord.put(Words.of(constant), constant);
    }
    return text ->
        Optional.ofNullable(byWord.get(text.toLowerCase(Locale.ROOT)))
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        "use one of " + String.join(", ", byWord.keySet())));
  }

  static <T> Function<String, List<T>> list(Function<String, T> item) {
    return text ->
        text.isEmpty()
            ? List.of()
            : Arrays.stream(text.split(",", -1)).map(String::strip).map(item).distinct().toList();
  }

  static <T> Function<String, List<T>> nonEmptyList(Function<String, T> item) {
    return list(item)
        .andThen(
            values -> {
              if (values.isEmpty()) {
                throw new IllegalArgumentException("give at least one value");
              }
              return values;
            });
  }

  static <T> Function<String, Optional<T>> optional(Function<String, T> value) {
    return text -> text.isEmpty() ? Optional.empty() : Optional.of(value.apply(text));
  }
}
