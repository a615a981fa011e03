package org.sallyport.core.settings;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.sallyport.core.digest.DigestHash;
import org.sallyport.core.identity.Msisdn;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.ClientPort;
import org.sallyport.core.net.Prefix;
import org.sallyport.core.net.ServerPort;
import org.sallyport.core.secagree.Confidentiality;
import org.sallyport.core.secagree.Transform;

/** Every setting. */
public final class SettingKeys {
  private static final Map<String, Setting<?>> BY_NAME = new LinkedHashMap<>();
  private static final int YEAR_SECONDS = 365 * 24 * 3600;

  public static final Setting<String> DOMAIN =
      define(
          "domain",
          "ims.mnc001.mcc001.3gppnetwork.org",
          "The home domain, and the realm of challenges.",
          Parsers::domain);

  public static final Setting<List<InetAddress>> LISTEN =
      define(
          "listen",
          "127.0.0.1",
          "The addresses that phones reach.",
          Parsers.nonEmptyList(Parsers::ownAddress));

  public static final Setting<Path> DATA =
      define("data", "data", "The directory that holds all state.", Path::of);

  public static final Setting<Optional<PostgresUrl>> DATABASE =
      define(
          "database",
          "",
          "A PostgreSQL JDBC URL. Without one the store is H2, in the data directory.",
          Parsers.optional(PostgresUrl::new));
  public static final Setting<Optional<SharedSecret>> DATABASE_PASSWORD =
      define(
          "database-password",
          "",
          "@FILE, where the file holds the password of that URL's user.",
          Parsers.optional(SharedSecret::parseFile));
  public static final Setting<List<AccessMechanism>> MECHANISMS =
      define(
          "mechanisms",
          "ipsec",
          "How phones may secure their access.",
          Parsers.nonEmptyList(Parsers.choice(AccessMechanism.class)));

  public static final Setting<BackendChoice> IPSEC_BACKEND =
      define(
          "ipsec-backend",
          "auto",
          "Who does ESP: the kernel, user space, or the kernel if it can.",
          Parsers.choice(BackendChoice.class));

  public static final Setting<List<Transform>> ALGORITHMS =
      define(
          "algorithms",
          Arrays.stream(Transform.values())
              .map(Transform::toString)
              .collect(Collectors.joining(",")),
          "The pairs alg/ealg that the P-CSCF accepts, best first.",
          Parsers.nonEmptyList(Transform::parse));

  public static final Setting<Confidentiality> CONFIDENTIALITY =
      define(
          "confidentiality",
          "preferred",
          "Whether signalling is encrypted.",
          Parsers.choice(Confidentiality.class));

  public static final Setting<Boolean> LEGACY_ALGORITHMS =
      define("legacy-algorithms", "false", "Also accept HMAC-MD5-96 and 3DES.", Parsers::bool);

  public static final Setting<Boolean> RELEASE5 =
      define(
          "release5",
          "false",
          "Also accept the Release 5 form of sec-agree, with one SA pair.",
          Parsers::bool);

  public static final Setting<Boolean> NAT_TRAVERSAL =
      define(
          "nat-traversal",
          "false",
          "Serve IPsec phones behind an IPv4 NAT, on UDP port 4500.",
          Parsers::bool);

  public static final Setting<Reauthentication> REAUTHENTICATE =
      define(
          "reauthenticate",
          "when-needed",
          "Whether protected refreshes are challenged too.",
          Parsers.choice(Reauthentication.class));

  public static final Setting<Duration> MIN_EXPIRES =
      define(
          "min-expires",
          "60",
          "The shortest registration, in seconds.",
          Parsers.seconds(1, YEAR_SECONDS));

  public static final Setting<Duration> MAX_EXPIRES =
      define(
          "max-expires",
          "600000",
          "The longest registration, in seconds.",
          Parsers.seconds(1, YEAR_SECONDS));

  public static final Setting<Duration> REG_AWAIT_AUTH =
      define(
          "reg-await-auth",
          "240",
          "How long a challenge and its temporary SAs last, in seconds.",
          Parsers.seconds(1, 3600));

  public static final Setting<Duration> SA_GRACE =
      define(
          "sa-grace",
          "30",
          "How long SAs outlive their registration, in seconds.",
          Parsers.seconds(1, 3600));

  public static final Setting<Integer> SIP_PORT =
      define("sip-port", "5060", "The unprotected port that phones register on.", Parsers.port());

  public static final Setting<ServerPort> PORT_PS =
      define(
          "port-ps", "6100", "The protected server port.", Parsers.port().andThen(ServerPort::new));

  public static final Setting<List<ClientPort>> PORT_PC =
      define(
          "port-pc",
          "5100,5101,5102,5103",
          "The protected client ports; at least three.",
          Parsers.nonEmptyList(Parsers.port().andThen(ClientPort::new)));

  public static final Setting<List<Prefix>> GIBA_NETWORKS =
      define(
          "giba-networks",
          "",
          "The address ranges that Early IMS is accepted from.",
          Parsers.list(Prefix::parse));
  public static final Setting<SimAnswer> GIBA_SIM_ANSWER =
      define(
          "giba-sim-answer",
          "fall-back",
          "What a phone with a plain SIM is told when it tries IMS AKA.",
          Parsers.choice(SimAnswer.class));
  public static final Setting<List<Prefix>> RADIUS_CLIENTS =
      define(
          "radius-clients",
          "",
          "The address ranges of the gateways that may send accounting.",
          Parsers.list(Prefix::parse));
  public static final Setting<Optional<SharedSecret>> RADIUS_SECRET =
      define(
          "radius-secret",
          "",
          "The secret that those gateways share with the HSS, or @FILE to read it from a file.",
          Parsers.optional(SharedSecret::parse));
  public static final Setting<Integer> RADIUS_PORT =
      define(
          "radius-port", "1813", "The accounting port, on each address of listen.", Parsers.port());
  public static final Setting<Boolean> RADIUS_STOP_INDICATOR =
      define(
          "radius-stop-indicator",
          "false",
          "Heed only a STOP with 3GPP-Session-Stop-Indicator, for gateways that send one for each PDP context.",
          Parsers::bool);
  public static final Setting<Boolean> RADIUS_TIMESTAMPS =
      define(
          "radius-timestamps",
          "false",
          "Refuse accounting without an Event-Timestamp within a minute of our clock, so that none can be replayed.",
          Parsers::bool);
  public static final Setting<Boolean> RADIUS_SHARED_PREFIXES =
      define(
          "radius-shared-prefixes",
          "false",
          "Bind Framed-Interface-Id too, for gateways that give several phones one IPv6 prefix.",
          Parsers::bool);
  public static final Setting<Integer> TLS_PORT =
      define("tls-port", "5061", "The port that phones open TLS to.", Parsers.port());
  public static final Setting<Optional<String>> TLS_NAME =
      define(
          "tls-name",
          "",
          "The P-CSCF's name in its certificate. Without one it is pcscf.DOMAIN.",
          Parsers.optional(Parsers::domain));
  public static final Setting<Optional<Path>> TLS_CERTIFICATE =
      define(
          "tls-certificate",
          "",
          "A PEM file with the P-CSCF's certificate and its chain.",
          Parsers.optional(Path::of));
  public static final Setting<Optional<Path>> TLS_KEY =
      define(
          "tls-key",
          "",
          "A PEM file with its private key, if that is not in the same file.",
          Parsers.optional(Path::of));
  public static final Setting<Optional<String>> TLS_KEY_STORE =
      define(
          "tls-key-store",
          "",
          "An Elytron key store to take the certificate and key from instead.",
          Parsers.optional(text -> text));
  public static final Setting<Duration> TLS_SESSION_LIFETIME =
      define(
          "tls-session-lifetime",
          "3600",
          "How long a TLS session's keys are used before they are renewed, in seconds.",
          Parsers.seconds(1, YEAR_SECONDS));
  public static final Setting<Boolean> TLS_DEMAND_RENEGOTIATION =
      define(
          "tls-demand-renegotiation",
          "true",
          "Drop a phone on TLS 1.2 that does not renegotiate when it is asked to.",
          Parsers::bool);
  public static final Setting<Duration> TLS_PATIENCE =
      define(
          "tls-patience",
          "30",
          "How long a handshake may take, and a connection may stay without a REGISTER, in seconds.",
          Parsers.seconds(1, 3600));
  public static final Setting<List<DigestHash>> DIGEST_ALGORITHMS =
      define(
          "digest-algorithms",
          "sha-256,md5",
          "The hashes that SIP Digest offers, best first.",
          Parsers.nonEmptyList(Parsers.choice(DigestHash.class)));
  public static final Setting<List<String>> DIGEST_MD5_AGENTS =
      define(
          "digest-md5-agents",
          "baresip",
          "Phones, by the start of their User-Agent, that give up if they are offered more than MD5.",
          Parsers.list(text -> text.toLowerCase(Locale.ROOT)));
  public static final Setting<Optional<Path>> SIGCOMP_DICTIONARY =
      define(
          "sigcomp-dictionary",
          "",
          "A file with the text of RFC 3485, or its raw dictionary. Setting it turns SigComp on.",
          Parsers.optional(Path::of));
  public static final Setting<Integer> MAX_REGISTERING =
      define(
          "max-registering",
          "32",
          "How many REGISTERs the core works on at a time. Raise it for a distant HSS, or more cores.",
          Parsers.number(1, 4096));
  public static final Setting<Integer> MAX_CHALLENGES =
      define(
          "max-challenges",
          "10000",
          "How many challenges may wait for their answer. One more ends the oldest.",
          Parsers.number(1, 1_000_000));
  public static final Setting<Integer> ATTEMPTS_PER_ADDRESS =
      define(
          "attempts-per-address",
          "120",
          "The REGISTERs from one address that may lead to no registration, in four minutes.",
          Parsers.number(1, 1_000_000));
  public static final Setting<Integer> ATTEMPTS_PER_USER =
      define(
          "attempts-per-user",
          "240",
          "The same for one IMPI. Keep it above attempts-per-address.",
          Parsers.number(1, 1_000_000));
  public static final Setting<Integer> CONNECTIONS_PER_ADDRESS =
      define(
          "connections-per-address",
          "256",
          "The TCP connections that one address may have, and likewise those with TLS.",
          Parsers.number(4, 50_000));
  public static final Setting<Integer> HISTORY_SIZE =
      define(
          "history-size",
          "64",
          "The memory for what why and trace show, in MiB.",
          Parsers.number(1, 4096));
  public static final Setting<Optional<String>> E_CSCF =
      define(
          "e-cscf",
          "",
          "The SIP URI that emergency requests go to. Without one they get 380.",
          Parsers.optional(Parsers::sipUri));

  public static final Setting<List<String>> EMERGENCY_NUMBERS =
      define(
          "emergency-numbers",
          "112,911",
          "The dialled numbers that mean an emergency.",
          Parsers.list(text -> new Msisdn(text).digits()));

  public static final Setting<List<NodeRole>> ROLES =
      define(
          "roles",
          "pcscf,icscf,scscf,hss",
          "The functions that this node runs.",
          Parsers.nonEmptyList(Parsers.choice(NodeRole.class)));
  public static final Setting<List<InetAddress>> CLUSTER =
      define(
          "cluster",
          "",
          "The core addresses of all nodes of a cluster, this one's too.",
          Parsers.list(Parsers::ownAddress));
  public static final Setting<Integer> CLUSTER_PORT =
      define(
          "cluster-port",
          "7600",
          "The port of JGroups on the core address, in a cluster.",
          Parsers.port());
  public static final Setting<List<ApplicationServer>> APPLICATION_SERVERS =
      define(
          "application-servers",
          "",
          "The hosts that filter criteria may name, each as ADDRESS or NAME=ADDRESS.",
          Parsers.list(ApplicationServer::parse));
  public static final Setting<Duration> SERVER_TIMEOUT =
      define(
          "server-timeout",
          "3",
          "How long an application server may stay silent before it counts as failed, in seconds.",
          Parsers.seconds(1, 25));
  public static final Setting<List<Route>> ROUTES =
      define(
          "routes",
          "",
          "Next hops for what leaves the network, each as +PREFIX=URI, DOMAIN=URI or *=URI.",
          Parsers.list(Route::parse));
  public static final Setting<Boolean> ROUTES_INBOUND =
      define(
          "routes-inbound",
          "false",
          "Also take calls and messages from those hops, for our own subscribers.",
          Parsers::bool);
  public static final Setting<InetAddress> CORE_ADDRESS =
      define(
          "core-address",
          "127.0.0.1",
          "Where the CSCFs and the built-in HSS listen for each other.",
          Parsers::ownAddress);

  public static final Setting<List<InetAddress>> CORE_PEERS =
      define(
          "core-peers",
          "",
          "Other hosts that may send SIP or Cx to the core address.",
          Parsers.list(Addresses::parse));

  public static final Setting<Boolean> CORE_UDP =
      define(
          "core-udp",
          "true",
          "Whether those hosts may use UDP, whose source can be forged.",
          Parsers::bool);

  public static final Setting<Boolean> CORE_SHORTCUT =
      define(
          "core-shortcut",
          "true",
          "Whether the CSCFs of one node pass SIP to each other in memory, where no capture sees it.",
          Parsers::bool);

  public static final Setting<Integer> PCSCF_PORT =
      define("pcscf-port", "5070", "The P-CSCF's port on the core address.", Parsers.port());

  public static final Setting<Integer> ICSCF_PORT =
      define("icscf-port", "4060", "The I-CSCF's port on the core address.", Parsers.port());

  public static final Setting<Integer> SCSCF_PORT =
      define("scscf-port", "6060", "The S-CSCF's port on the core address.", Parsers.port());

  public static final Setting<List<InetSocketAddress>> HSS =
      define(
          "hss",
          "",
          "An outside HSS, as aaa://HOST:PORT, or its nodes, best first. Without one the built-in HSS serves.",
          Parsers.list(Parsers::diameterUri));
  public static final Setting<Integer> HSS_PORT =
      define(
          "hss-port",
          "3868",
          "The built-in HSS's Diameter port on the core address.",
          Parsers.port());

  public static final Setting<Integer> HTTP_PORT =
      define("http-port", "8080", "The port of the management API, on loopback.", Parsers.port());

  public static final Setting<Integer> MANAGEMENT_PORT =
      define(
          "management-port",
          "9990",
          "The port of WildFly's own management, on loopback.",
          Parsers.port());

  private SettingKeys() {}

  public static Collection<Setting<?>> all() {
    return Collections.unmodifiableCollection(BY_NAME.values());
  }

  public static Optional<Setting<?>> named(String name) {
    return Optional.ofNullable(BY_NAME.get(name));
  }

  private static <T> Setting<T> define(
      String name, String defaultText, String description, Function<String, T> parser) {
    Setting<T> setting = new Setting<>(name, defaultText, description, parser);
    BY_NAME.put(name, setting);
    return setting;
  }
}
