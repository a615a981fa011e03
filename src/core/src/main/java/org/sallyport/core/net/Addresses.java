package org.sallyport.core.net;

import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.Comparator;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sallyport.core.text.Digits;

/** IP addresses as text. Nothing here asks DNS. */
public final class Addresses {

  private static final Pattern V6 = Pattern.compile("\\[?([0-9a-fA-F]*:[0-9a-fA-F:.]+)\\]?");
  private static final Pattern ZERO_RUN = Pattern.compile("(?:^|:)0(?::0)+(?::|$)");

  private Addresses() {}

  /** Empty unless the text is an IPv4 or IPv6 address; IPv6 may stand in brackets. */
  public static Optional<InetAddress> literal(String text) {
    try {
      if (text.indexOf(':') < 0) {
        return v4(text);
      }
      Matcher v6 = V6.matcher(text);
      return v6.matches()
          ? Optional.of(InetAddress.getByName("[" + v6.group(1) + "]"))
          : Optional.empty();
    } catch (UnknownHostException malformed) {
      return Optional.empty();
    }
  }

  /** Four decimal octets, without the leading zeros that some read as octal. */
  private static Optional<InetAddress> v4(String text) throws UnknownHostException {
    byte[] octets = new byte[4];
    int index = 0;
    int value = -1;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == '.' && value >= 0 && index < 3) {
        index++;
        value = -1;
        continue;
      }
      if (!Digits.is(c) || value == 0) {
        return Optional.empty();
      }
      value = Math.max(value, 0) * 10 + c - '0';
      if (value > 255) {
        return Optional.empty();
      }
      octets[index] = (byte) value;
    }
    return index == 3 && value >= 0
        ? Optional.of(InetAddress.getByAddress(octets))
        : Optional.empty();
  }

  public static InetAddress parse(String text) {
    return literal(text)
        .orElseThrow(() -> new IllegalArgumentException("'" + text + "' is not an IP address"));
  }

  /** The usual spelling: RFC 5952 for IPv6, without a zone. */
  public static String text(InetAddress address) {
    String full = address.getHostAddress();
    if (!(address instanceof Inet6Address)) {
      return full;
    }
    String bare = full.split("%")[0];
    return ZERO_RUN
        .matcher(bare)
        .results()
        .max(Comparator.comparingLong(run -> run.group().chars().filter(c -> c == '0').count()))
        .map(run -> bare.substring(0, run.start()) + "::" + bare.substring(run.end()))
        .orElse(bare);
  }

  /** As the host of a URI or Via: IPv6 in brackets. */
  public static String host(InetAddress address) {
    return address instanceof Inet6Address ? "[" + text(address) + "]" : text(address);
  }

  public static String hostPort(InetSocketAddress socket) {
    return host(socket.getAddress()) + ":" + socket.getPort();
  }
}
