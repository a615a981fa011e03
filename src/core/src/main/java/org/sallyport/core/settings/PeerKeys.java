package org.sallyport.core.settings;

import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.sallyport.core.net.Destination;

/** The settings for another core, for DNS and for trunks. {@link SettingKeys} includes them. */
public final class PeerKeys {
  public static final Setting<Optional<Destination>> HOME_NETWORK =
      new Setting<>(
          "home-network",
          "",
          "The I-CSCF of another IMS core, as sip:HOST[:PORT], for a P-CSCF that runs without ours.",
          Parsers.optional(Parsers::homeNetwork));
  public static final Setting<List<InetSocketAddress>> DNS_SERVERS =
      new Setting<>(
          "dns-servers",
          "",
          "The DNS servers for the names in SIP URIs, each as ADDRESS[:PORT]. If it is not set, those of the machine are used.",
          Parsers.list(Parsers::dnsServer));
  public static final Setting<Duration> NEXT_HOP_TIMEOUT =
      new Setting<>(
          "next-hop-timeout",
          "4",
          "How long to wait for the first response of a route's hop or of the home network, in seconds. Requests other than INVITE get 3.5 s more.",
          Parsers.seconds(1, 25));
  public static final Setting<Optional<Path>> ROUTES_CA =
      new Setting<>(
          "routes-ca",
          "",
          "A PEM file with the CAs that are trusted for hops with transport=tls. If it is not set, those of the Java runtime are used.",
          Parsers.optional(Path::of));
  public static final Setting<Optional<Integer>> SCSCF_TLS_PORT =
      new Setting<>(
          "scscf-tls-port",
          "",
          "The port on the core address at which hops with transport=tls may connect. If it is not set, they must use the connection that the S-CSCF opens.",
          Parsers.optional(Parsers.port()));

  static final List<Setting<?>> ALL =
      List.of(HOME_NETWORK, DNS_SERVERS, NEXT_HOP_TIMEOUT, ROUTES_CA, SCSCF_TLS_PORT);

  private PeerKeys() {}
}
