package org.sallyport.sip.message;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.Optional;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.text.HeaderParameters;
import org.sallyport.core.text.Token;
import org.sallyport.core.text.Vocabulary;

/**
 * One entry of Via.
 *
 * @param port zero if there is none
 */
public record ViaHop(String transport, String host, int port, Map<String, String> parameters) {
  private static final String[] PROTOCOL = {"SIP", "/", "2.0", "/"};
  private static final Vocabulary TRANSPORTS = new Vocabulary("UDP TCP TLS");

  public static Optional<ViaHop> parse(String entry) {
    int transport = 0;
    for (String part : PROTOCOL) {
      if (!entry.regionMatches(true, transport, part, 0, part.length())) {
        return Optional.empty();
      }
      transport = skipSpace(entry, transport + part.length());
    }
    int endOfTransport = transport;
    while (endOfTransport < entry.length() && Token.allows(entry.charAt(endOfTransport))) {
      endOfTransport++;
    }
    int host = skipSpace(entry, endOfTransport);
    int endOfHost = HostSyntax.endOfHost(entry, host);
    if (endOfTransport == transport || host == endOfTransport || endOfHost < 0) {
      return Optional.empty();
    }
    int end = skipSpace(entry, endOfHost);
    int port = 0;
    if (entry.startsWith(":", end)) {
      int digits = skipSpace(entry, end + 1);
      end = HostSyntax.endOfPort(entry, digits);
      if (end < 0) {
        return Optional.empty();
      }
      port = Integer.parseInt(entry, digits, end, 10);
      end = skipSpace(entry, end);
    }
    return end < entry.length() && entry.charAt(end) != ';'
        ? Optional.empty()
        : Optional.of(
            new ViaHop(
                TRANSPORTS.substring(entry, transport, endOfTransport),
                entry.substring(host, endOfHost),
                port,
                HeaderLists.parameters(entry, end)));
  }

  private static int skipSpace(String text, int from) {
    int at = from;
    while (at < text.length()
        && (text.charAt(at) == ' ' || (text.charAt(at) >= '\t' && text.charAt(at) <= '\r'))) {
      at++;
    }
    return at;
  }

  /** Where the hop's packet came from: its {@code received}, or else its host. */
  public Optional<InetAddress> source() {
    return Addresses.literal(parameters.getOrDefault("received", host));
  }

  public String branch() {
    return parameters.getOrDefault("branch", "");
  }

  /**
   * With what we saw of the sender (RFC 3261 18.2.1, RFC 3581 4). A {@code received} or {@code
   * maddr} that the sender wrote itself is gone.
   */
  public ViaHop seenFrom(InetSocketAddress source) {
    HeaderParameters<String> seen =
        HeaderParameters.of(parameters).without("received").without("maddr");
    boolean rport = seen.containsKey("rport");
    if (rport) {
      seen = seen.with("rport", Integer.toString(source.getPort()));
    }
    if (rport || !Addresses.literal(host).equals(Optional.of(source.getAddress()))) {
      seen = seen.with("received", Addresses.text(source.getAddress()));
    }
    return new ViaHop(transport, host, port, seen);
  }

  @Override
  public String toString() {
    return "SIP/2.0/"
        + transport
        + " "
        + host
        + (port == 0 ? "" : ":" + port)
        + HeaderLists.join(parameters);
  }
}
