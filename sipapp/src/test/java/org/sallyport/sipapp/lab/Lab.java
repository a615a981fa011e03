package org.sallyport.sipapp.lab;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.awaitility.core.ThrowingRunnable;
import org.sallyport.api.SaListing;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.ipsec.Ipsec;
import org.sallyport.phone.Phone;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.phone.Phones;

/**
 * A server and its surroundings, for classes marked {@link LabTest}. The server runs in this JVM or
 * on WildFly; see {@link LabServer}. All classes share it and its subscribers, so each test takes
 * fresh subscribers and addresses.
 *
 * <p>The test JVM is on the phones' side. It can bind any address in 10.46.0.0/16, 192.0.2.0/24,
 * 198.51.100.0/24, 203.0.113.0/24, 2001:db8:46::/48 and 2001:db8:6::/48.
 */
public final class Lab {
  public static final InetAddress SERVER_V4 = Addresses.parse("10.45.0.1");
  public static final InetAddress SERVER_V4_SECOND = Addresses.parse("10.45.0.2");
  public static final InetAddress SERVER_V6 = Addresses.parse("2001:db8:45::1");

  /** A name that the lab's /etc/hosts has, and its address. */
  public static final String NAMED_PHONE = "phone.lab.test";

  public static final InetAddress NAMED_PHONE_ADDRESS = Addresses.parse("192.0.2.200");
  public static final String DOMAIN = SettingKeys.DOMAIN.defaultText();

  /** How long to wait for something that should happen at once. */
  public static final Duration PATIENCE = Duration.ofSeconds(30);

  public static final Path ROOT = Path.of(System.getProperty("project.root"));
  public static final Path DIRECTORY =
      Path.of(System.getenv().getOrDefault("LAB_DIRECTORY", "target/lab")).toAbsolutePath();
  public static final Path DATA = DIRECTORY.resolve("data");
  public static final Path LOG = DIRECTORY.resolve("server/log/server.log");
  public static final Path SECURITY_LOG = LOG.resolveSibling("security.log");
  public static final String LAUNCHER = ROOT.resolve("sallyport").toString();

  private static final Lab INSTANCE = new Lab();
  private static final AtomicInteger FILES = new AtomicInteger();

  private final LabServer server = LabServer.ofThisModule();
  private final InternalErrors internalErrors = new InternalErrors();
  private final AtomicInteger addresses = new AtomicInteger();
  private final AtomicInteger subscribers = new AtomicInteger();
  private Map<String, String> settings = Map.of();
  private boolean running;
  private Ipsec ipsec;
  private Phones phones;

  private Lab() {}

  public static Lab get() {
    return INSTANCE;
  }

  /** Waits until the assertions hold. */
  public static void eventually(ThrowingRunnable assertions) {
    await()
        .pollDelay(Duration.ZERO)
        .pollInterval((count, last) -> Duration.ofMillis(Math.min(10L * count, 100)))
        .atMost(PATIENCE)
        .untilAsserted(assertions);
  }

  /**
   * Starts the server again with these NAME=VALUE settings and the defaults, unless just those are
   * in force.
   */
  public void use(String... chosen) {
    Map<String, String> wanted = new HashMap<>();
    wanted.put(
        "listen",
        Stream.of(SERVER_V4, SERVER_V4_SECOND, SERVER_V6)
            .map(Addresses::text)
            .collect(Collectors.joining(",")));
    Stream.of(chosen)
        .map(setting -> setting.split("=", 2))
        .forEach(parts -> wanted.put(parts[0], parts[1]));
    if (!running || !settings.equals(wanted)) {
      start(wanted);
    }
  }

  /** Changes NAME=VALUE settings that apply at once, until {@link #undoChanges}. */
  public void change(String... changes) {
    Stream.of(changes)
        .map(setting -> setting.split("=", 2))
        .forEach(parts -> server.change(parts[0], parts[1]));
  }

  public void undoChanges() {
    server.undoChanges();
  }

  /** Stops the EAR and starts it again, with the same settings and data. */
  public void redeploy() {
    requireDeployed();
    start(settings);
  }

  /** Stops the EAR, until a class or {@link #use} asks for it. */
  public void undeploy() {
    running = false;
    server.stop();
  }

  /**
   * Says that the test now waits for a timer of the server's. The in-process server moves its clock
   * on by this much. The deployed one cannot, and the test's next wait takes that long.
   */
  public void skip(Duration time) {
    server.skip(time);
  }

  /** The internal errors since the last call. A test fails on those that it does not take. */
  public List<String> takeInternalErrors() {
    return internalErrors.take(SECURITY_LOG);
  }

  public Settings settings() {
    return Settings.of(settings);
  }

  public ServerApi api() {
    return server.api();
  }

  /** How often the server has refused or dropped for this reason code since it was started. */
  public long refusals(String code) {
    return api().status().refusals().getOrDefault(code, 0L);
  }

  /** An IPv4 address on the phones' side that no test has used. */
  public InetAddress newAddress() {
    int serial = addresses.getAndIncrement();
    return Addresses.parse("10.46." + serial / 250 + "." + (serial % 250 + 1));
  }

  /** An IPv6 address on the phones' side, in a /64 that no test has used. */
  public InetAddress newAddress6() {
    return Addresses.parse(
        "2001:db8:46:" + Integer.toHexString(addresses.incrementAndGet()) + "::1");
  }

  /** A subscriber that no test has used, already in the HSS. */
  public MadeUpSim newSubscriber() {
    return provision(unknownSubscriber());
  }

  /** A SIM that no test has used, and that the HSS does not know. */
  public MadeUpSim unknownSubscriber() {
    return MadeUpSim.numbered(subscribers.incrementAndGet());
  }

  /** Puts the SIM in the HSS; {@code MadeUpSim.of} makes one for a given IMSI. */
  public MadeUpSim provision(MadeUpSim sim) {
    api().importSubscribers(MadeUpSim.file(List.of(sim)).getBytes(StandardCharsets.UTF_8));
    return sim;
  }

  /** Imports a subscriber file with these lines. */
  public void load(String... lines) {
    api().importSubscribers(String.join("\n", lines).getBytes(StandardCharsets.UTF_8));
  }

  /** For a phone at this address, whose P-CSCF is the server's first address of that family. */
  public PhoneConfig config(MadeUpSim sim, InetAddress address) {
    InetAddress pcscf = address instanceof Inet6Address ? SERVER_V6 : SERVER_V4;
    return sim.phone(address, new InetSocketAddress(pcscf, settings().get(SettingKeys.SIP_PORT)))
        .domain(settings().get(SettingKeys.DOMAIN))
        .patience(PATIENCE);
  }

  /** For a phone with a new subscriber at a new IPv4 address. */
  public PhoneConfig config() {
    return config(newSubscriber(), newAddress());
  }

  /** A phone that has sent nothing yet. It is switched off when its test class ends. */
  public synchronized Phone phone(PhoneConfig config) {
    if (phones == null) {
      phones = new Phones(ipsec());
    }
    return phones.create(config);
  }

  public Phone phone() {
    return phone(config());
  }

  public Phone registeredPhone(PhoneConfig config) {
    Phone phone = phone(config);
    phone.register().orThrow();
    return phone;
  }

  public Phone registeredPhone() {
    return registeredPhone(config());
  }

  /** The back end of the phones' side. It is the lab's to close. */
  public synchronized Ipsec ipsec() {
    if (ipsec == null) {
      ipsec = server.openPhonesBackend();
    }
    return ipsec;
  }

  /** The server's SA sets for the phone's address. */
  public List<SaListing.Row> saSets(Phone phone) {
    String address = Addresses.text(phone.address());
    return api().sas().sets().stream().filter(set -> set.ue().address().equals(address)).toList();
  }

  /** The server's log from now on. {@link #LOG} has all of it. */
  public ServerLog log() {
    return new ServerLog(read(LOG).length());
  }

  /** Starts capturing the link. */
  public Capture capture() {
    requireDeployed();
    return new Capture(false);
  }

  /**
   * Starts capturing what the CSCFs and the HSS say to each other, and puts that on the sockets.
   */
  public Capture captureCore() {
    change("core-shortcut=false");
    return new Capture(true);
  }

  /** Runs a command in the server's network namespace. */
  public Child.Result onServer(String... command) {
    return startOnServer(List.of(command), "").finish();
  }

  public Child startOnServer(List<String> command, String input) {
    requireDeployed();
    List<String> entered =
        new ArrayList<>(List.of("nsenter", "--net=" + DIRECTORY.resolve("server.net")));
    entered.addAll(command);
    return Child.start(entered, input);
  }

  /** Runs {@code ./sallyport} on the phones' side, where its default --data finds this server. */
  public Child.Result sallyport(String... arguments) {
    return sallyportReading("", arguments);
  }

  public Child.Result sallyportReading(String input, String... arguments) {
    requireDeployed();
    return Child.start(Stream.concat(Stream.of(LAUNCHER), Stream.of(arguments)).toList(), input)
        .finish();
  }

  /** An unused path under {@link #DIRECTORY}. */
  public static Path newFile(String suffix) {
    return DIRECTORY.resolve(FILES.incrementAndGet() + suffix);
  }

  /** The file's bytes as characters, whatever they are. */
  public static String read(Path file) {
    try {
      return Files.readString(file, StandardCharsets.ISO_8859_1);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  synchronized void switchPhonesOff() {
    if (phones != null) {
      phones.close();
      phones = null;
    }
  }

  public LabServer server() {
    return server;
  }

  private void requireDeployed() {
    if (!server.isDeployed()) {
      throw new IllegalStateException("This needs the EAR on WildFly. Mark the test @Deployed.");
    }
  }

  private void start(Map<String, String> wanted) {
    undeploy();
    settings = Map.copyOf(wanted);
    server.start(settings);
    running = true;
    // An outside HSS or home network is the test's to start.
    if (!settings.containsKey("hss") && !settings.containsKey("home-network")) {
      eventually(() -> assertThat(api().status().ready()).as("readiness").isTrue());
    }
  }
}
