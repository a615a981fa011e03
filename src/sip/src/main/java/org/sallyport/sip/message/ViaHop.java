package org.sallyport.sip.message;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sallyport.core.net.Addresses;

/**
 * One entry of Via.
 *
 * @param port zero if there is none
 */
public record ViaHop(String transport, String host, int port, Map<String, String> parameters) {
  private static final Pattern FORM =
      Pattern.compile(
          "(?i)SIP\\s*/\\s*2\\.0\\s*/\\s*([\\w.!%*+`'~-]+)\\s+([a-z0-9._-]+|\\[[0-9a-f:.]+\\])(?:\\s*:\\s*([0-9]{1,5}))?\\s*");

  public static Optional<ViaHop> parse(String entry) {
    int semicolon = entry.indexOf(';');
    int end = semicolon < 0 ? entry.length() : semicolon;
    Matcher via = FORM.matcher(entry).region(0, end);
    if (!via.matches()) {
      return Optional.empty();
    }
    int port = via.group(3) == null ? 0 : Integer.parseInt(via.group(3));
    return Optional.of(
        new ViaHop(via.group(1), via.group(2), port, HeaderLists.parameters(entry.substring(end))));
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
    Map<String, String> seen = new LinkedHashMap<>(parameters);
    seen.remove("received");
    seen.remove("maddr");
    boolean rport = seen.replace("rport", Integer.toString(source.getPort())) != null;
    if (rport || !Addresses.literal(host).equals(Optional.of(source.getAddress()))) {
      seen.put("received", Addresses.text(source.getAddress()));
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
