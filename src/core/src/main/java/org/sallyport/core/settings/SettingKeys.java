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
import java.util.stream.Stream;
import org.sallyport.core.digest.DigestHash;
import org.sallyport.core.identity.Msisdn;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.ClientPort;
import org.sallyport.core.net.Prefix;
import org.sallyport.core.net.ServerPort;
import org.sallyport.core.secagree.Confidentiality;
import org.sallyport.core.secagree.Transform;

/** Every setting, defined here or in a group that is included. */
public final class SettingKeys {
  private static final Map<String, Setting<?>> BY_NAME = new LinkedHashMap<>();
  static final int YEAR_SECONDS = 365 * 24 * 3600;

  public static final Setting<String> DOMAIN =
      define(
          "domain",
          "ims.mnc001.mcc001.3gppnetwork.org",
          "The home domain, which is also the realm in challenges.",
          Parsers::domain);

  public static final Setting<List<InetAddress>> LISTEN =
      define(
          "listen",
          "127.0.0.1",
          "The local addresses on which the P-CSCF listens for phones.",
          Parsers.nonEmptyList(Parsers::ownAddress));

  public static final Setting<Path> DATA =
      define("data", "data", "The directory that holds all state.", Path::of);

  public static final Setting<Optional<PostgresUrl>> DATABASE =
      define(
          "database",
          "",
          "The JDBC URL of a PostgreSQL database. If it is not set, an H2 file in the data directory is used.",
          Parsers.optional(PostgresUrl::new));
  public static final Setting<Optional<SharedSecret>> DATABASE_PASSWORD =
      define(
          "database-password",
          "",
          "The password of the database user, as @FILE, where the file contains the password.",
          Parsers.optional(SharedSecret::parseFile));

  static {
    include(BackupKeys.ALL);
  }

  public static final Setting<List<AccessMechanism>> MECHANISMS =
      define(
          "mechanisms",
          "ipsec",
          "The mechanisms with which phones may secure their access.",
          Parsers.nonEmptyList(Parsers.choice(AccessMechanism.class)));

  public static final Setting<BackendChoice> IPSEC_BACKEND =
      define(
          "ipsec-backend",
          "auto",
          "Whether ESP is processed in the kernel or in user space. With auto, the kernel is used if it supports ESP.",
          Parsers.choice(BackendChoice.class));
  public static final Setting<List<Transform>> ALGORITHMS =
      define(
          "algorithms",
          Arrays.stream(Transform.values())
              .map(Transform::toString)
              .collect(Collectors.joining(",")),
          "The pairs of IPsec algorithms that the P-CSCF accepts, as alg/ealg, in order of preference.",
          Parsers.nonEmptyList(Transform::parse));
  public static final Setting<Confidentiality> CONFIDENTIALITY =
      define(
          "confidentiality",
          "preferred",
          "Whether IPsec encrypts the signalling, in addition to protecting its integrity.",
          Parsers.choice(Confidentiality.class));
  public static final Setting<Boolean> LEGACY_ALGORITHMS =
      define(
          "legacy-algorithms",
          "false",
          "Whether to accept HMAC-MD5-96 and 3DES too.",
          Parsers::bool);
  public static final Setting<Boolean> RELEASE5 =
      define(
          "release5",
          "false",
          "Whether to accept the Release 5 form of sec-agree too, which has one pair of SAs.",
          Parsers::bool);

  public static final Setting<Boolean> NAT_TRAVERSAL =
      define(
          "nat-traversal",
          "false",
          "Whether to serve IPsec phones behind an IPv4 NAT, using UDP port 4500.",
          Parsers::bool);

  public static final Setting<Reauthentication> REAUTHENTICATE =
      define(
          "reauthenticate",
          "when-needed",
          "Whether a protected refresh is always challenged, or only when that is needed.",
          Parsers.choice(Reauthentication.class));

  public static final Setting<Duration> MIN_EXPIRES =
      define(
          "min-expires",
          "60",
          "The shortest expiry that a registration may have, in seconds.",
          Parsers.seconds(1, YEAR_SECONDS));
  public static final Setting<Duration> MAX_EXPIRES =
      define(
          "max-expires",
          "3600",
          "The longest expiry that a registration is granted, in seconds. If it is not set and min-expires is higher, that is used.",
          Parsers.seconds(1, YEAR_SECONDS));

  public static final Setting<Duration> REG_AWAIT_AUTH =
      define(
          "reg-await-auth",
          "240",
          "How long a challenge and its temporary SAs stay valid, in seconds.",
          Parsers.seconds(1, 3600));
  public static final Setting<Duration> SA_GRACE =
      define(
          "sa-grace",
          "30",
          "How long SAs are kept after their registration expires, in seconds.",
          Parsers.seconds(1, 3600));

  public static final Setting<Integer> SIP_PORT =
      define(
          "sip-port",
          "5060",
          "The unprotected SIP port, to which phones send their first REGISTER.",
          Parsers.port());
  public static final Setting<ServerPort> PORT_PS =
      define(
          "port-ps",
          "6100",
          "The P-CSCF's protected server port.",
          Parsers.port().andThen(ServerPort::new));
  public static final Setting<List<ClientPort>> PORT_PC =
      define(
          "port-pc",
          "5100,5101,5102,5103",
          "The P-CSCF's protected client ports. At least three are needed.",
          Parsers.nonEmptyList(Parsers.port().andThen(ClientPort::new)));

  public static final Setting<List<Prefix>> GIBA_NETWORKS =
      define(
          "giba-networks",
          "",
          "The address ranges from which Early IMS is accepted.",
          Parsers.list(Prefix::parse));
  public static final Setting<SimAnswer> GIBA_SIM_ANSWER =
      define(
          "giba-sim-answer",
          "fall-back",
          "Whether a phone with a 2G SIM that tries IMS AKA is told to fall back to Early IMS, or gets 403.",
          Parsers.choice(SimAnswer.class));
  public static final Setting<List<Prefix>> RADIUS_CLIENTS =
      define(
          "radius-clients",
          "",
          "The address ranges of the gateways that may send RADIUS accounting.",
          Parsers.list(Prefix::parse));
  public static final Setting<Optional<SharedSecret>> RADIUS_SECRET =
      define(
          "radius-secret",
          "",
          "The RADIUS secret that the gateways share with the HSS, or @FILE to read it from a file.",
          Parsers.optional(SharedSecret::parse));
  public static final Setting<Integer> RADIUS_PORT =
      define(
          "radius-port",
          "1813",
          "The RADIUS accounting port, which is opened on each listen address.",
          Parsers.port());

  static {
    include(AccountingKeys.ALL);
  }

  public static final Setting<Integer> TLS_PORT =
      define(
          "tls-port",
          "5061",
          "The port on which the P-CSCF accepts TLS connections from phones.",
          Parsers.port());
  public static final Setting<Optional<String>> TLS_NAME =
      define(
          "tls-name",
          "",
          "The DNS name that the P-CSCF's certificate must contain. If it is not set, the name is pcscf.DOMAIN.",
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
          "A PEM file with the certificate's private key, if the key is not in the certificate's file.",
          Parsers.optional(Path::of));
  public static final Setting<Optional<String>> TLS_KEY_STORE =
      define(
          "tls-key-store",
          "",
          "The name of an Elytron key store that supplies the certificate and key, in place of PEM files.",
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
          "Whether to disconnect a phone on TLS 1.2 that does not renegotiate when it is asked to.",
          Parsers::bool);
  public static final Setting<Duration> TLS_PATIENCE =
      define(
          "tls-patience",
          "30",
          "The timeout for a TLS handshake, and for the first REGISTER on a new TLS connection, in seconds.",
          Parsers.seconds(1, 3600));
  public static final Setting<List<DigestHash>> DIGEST_ALGORITHMS =
      define(
          "digest-algorithms",
          "sha-256,md5",
          "The hash algorithms that are offered for SIP Digest, in order of preference.",
          Parsers.nonEmptyList(Parsers.choice(DigestHash.class)));
  public static final Setting<List<String>> DIGEST_MD5_AGENTS =
      define(
          "digest-md5-agents",
          "baresip",
          "The User-Agent prefixes of phones that are offered only MD5, because they give up if they see another hash.",
          Parsers.list(text -> text.toLowerCase(Locale.ROOT)));
  public static final Setting<Optional<Path>> SIGCOMP_DICTIONARY =
      define(
          "sigcomp-dictionary",
          "",
          "A file with the text of RFC 3485, or with its raw dictionary. Setting this turns SigComp on.",
          Parsers.optional(Path::of));
  public static final Setting<Integer> MAX_REGISTERING =
      define(
          "max-registering",
          "64",
          "How many REGISTERs are processed at a time. Raise it if the HSS is far away, or the machine has many cores.",
          Parsers.number(1, 4096));
  public static final Setting<Integer> MAX_CHALLENGES =
      define(
          "max-challenges",
          "10000",
          "How many challenges may be pending at a time. Beyond this, the oldest is discarded.",
          Parsers.number(1, 1_000_000));
  public static final Setting<Integer> ATTEMPTS_PER_ADDRESS =
      define(
          "attempts-per-address",
          "120",
          "How many unsuccessful REGISTERs one address may send in four minutes.",
          Parsers.number(1, 1_000_000));
  public static final Setting<Integer> ATTEMPTS_PER_USER =
      define(
          "attempts-per-user",
          "240",
          "How many unsuccessful REGISTERs may name one IMPI in four minutes. Keep it above attempts-per-address.",
          Parsers.number(1, 1_000_000));
  public static final Setting<Integer> CONNECTIONS_PER_ADDRESS =
      define(
          "connections-per-address",
          "256",
          "How many TCP connections one address may have. The same limit applies separately to TLS connections.",
          Parsers.number(4, 50_000));
  public static final Setting<Integer> HISTORY_SIZE =
      define(
          "history-size",
          "64",
          "The memory for the message history that the commands why and trace show, in MiB.",
          Parsers.number(1, 4096));
  public static final Setting<Optional<String>> E_CSCF =
      define(
          "e-cscf",
          "",
          "The SIP URI to which emergency requests are forwarded. If it is not set, they get 380.",
          Parsers.optional(Parsers::sipUri));
  public static final Setting<List<String>> EMERGENCY_NUMBERS =
      define(
          "emergency-numbers",
          "112,911",
          "The dialled numbers that are treated as emergency calls.",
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
          "The core addresses of all nodes in the cluster, including this one.",
          Parsers.list(Parsers::ownAddress));
  public static final Setting<Integer> CLUSTER_PORT =
      define(
          "cluster-port",
          "7600",
          "The JGroups port on the core address, which is used only in a cluster.",
          Parsers.port());
  public static final Setting<List<ApplicationServer>> APPLICATION_SERVERS =
      define(
          "application-servers",
          "",
          "The application servers that filter criteria may name, each as ADDRESS, NAME or NAME=ADDRESS.",
          Parsers.list(ApplicationServer::parse));
  public static final Setting<Duration> SERVER_TIMEOUT =
      define(
          "server-timeout",
          "3",
          "How long to wait for an application server's response before it counts as failed, in seconds. Requests other than INVITE get 3.5 s more.",
          Parsers.seconds(1, 25));
  public static final Setting<List<Route>> ROUTES =
      define(
          "routes",
          "",
          "The next hops for requests to other networks, each as +PREFIX=URI, DOMAIN=URI or *=URI. Repeat a prefix to give it further hops.",
          Parsers.list(Route::parse));
  public static final Setting<List<String>> OWN_NUMBERS =
      define(
          "own-numbers",
          "",
          "The prefixes of this network's numbers, each as +PREFIX. Such a number never takes a route, whatever the HSS says of it.",
          Parsers.list(Parsers::numberPrefix));
  public static final Setting<Boolean> ROUTES_INBOUND =
      define(
          "routes-inbound",
          "false",
          "Whether to accept calls and messages for local subscribers from the next hops in routes.",
          Parsers::bool);
  public static final Setting<InetAddress> CORE_ADDRESS =
      define(
          "core-address",
          "127.0.0.1",
          "The local address on which the CSCFs and the built-in HSS listen for each other and for their peers.",
          Parsers::ownAddress);
  public static final Setting<List<InetAddress>> CORE_PEERS =
      define(
          "core-peers",
          "",
          "Other hosts that are trusted to send SIP or Cx to the core address.",
          Parsers.list(Addresses::parse));
  public static final Setting<Boolean> CORE_UDP =
      define(
          "core-udp",
          "true",
          "Whether peers may send SIP to the core address over UDP, where the source address can be forged.",
          Parsers::bool);
  public static final Setting<Boolean> CORE_SHORTCUT =
      define(
          "core-shortcut",
          "true",
          "Whether the CSCFs and the HSS of one node exchange SIP and Cx in memory. Turn it off to see those messages in a packet capture.",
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
          "An external HSS as aaa://HOST:PORT, or a list of its nodes in order of preference. If it is not set, the built-in HSS is used.",
          Parsers.list(Parsers::diameterUri));

  static {
    Stream.of(PeerKeys.ALL, UserKeys.ALL, CxKeys.ALL, NumberKeys.ALL, PolicyKeys.ALL)
        .forEach(SettingKeys::include);
    Stream.of(CallKeys.ALL, SmsKeys.ALL, PairKeys.ALL, WebKeys.ALL).forEach(SettingKeys::include);
  }

  public static final Setting<Integer> HSS_PORT =
      define(
          "hss-port",
          "3868",
          "The built-in HSS's Diameter port on the core address.",
          Parsers.port());

  public static final Setting<Integer> HTTP_PORT =
      define(
          "http-port",
          "8080",
          "The port of the web page and the REST API, on loopback.",
          Parsers.port());
  public static final Setting<Integer> MANAGEMENT_PORT =
      define(
          "management-port",
          "9990",
          "The port of WildFly's management interface and console, on loopback.",
          Parsers.port());

  private SettingKeys() {}

  public static Collection<Setting<?>> all() {
    return Collections.unmodifiableCollection(BY_NAME.values());
  }

  public static Optional<Setting<?>> named(String name) {
    return Optional.ofNullable(BY_NAME.get(name));
  }

  private static void include(List<Setting<?>> group) {
    group.forEach(setting -> BY_NAME.put(setting.name(), setting));
  }

  private static <T> Setting<T> define(
      String name, String defaultText, String description, Function<String, T> parser) {
    Setting<T> setting = new Setting<>(name, defaultText, description, parser);
    BY_NAME.put(name, setting);
    return setting;
  }
}
