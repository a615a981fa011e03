package org.sallyport.ear.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.bytes.Hmac;
import org.sallyport.core.cluster.ClusterView;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.core.settings.PostgresUrl;
import org.sallyport.ear.lab.Machine;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.phone.Phones;
import org.sallyport.sipapp.lab.Child;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.User;
import org.sallyport.state.testing.Postgres;
import org.sallyport.tls.NodeKeys;

/**
 * Three machines on one PostgreSQL: two P-CSCFs, one I-CSCF, two S-CSCFs and two HSS nodes. The
 * test JVM is in core-peers at {@link Machine#TESTS_ON_CORE}, and a stranger at {@link #STRANGER}.
 */
final class Cluster implements AutoCloseable {
  static final InetAddress STRANGER = Addresses.parse("10.51.0.253");

  static final InetAddress SERVER = Addresses.parse("10.51.0.252");

  final Machine a = new Machine();
  final Machine b = new Machine();
  final Machine c = new Machine().withoutNetworkPrivileges();
  final byte[] vaultKey = new byte[32];

  private final Map<Machine, String> roles =
      Map.of(a, "pcscf,icscf,hss", b, "pcscf,scscf", c, "scscf,hss");
  private final Postgres postgres = Postgres.on(Addresses.text(Machine.TESTS_ON_CORE));
  private final PostgresUrl database = postgres.newDatabase();
  private final Phones phones = new Phones(Lab.get().ipsec());

  Cluster() throws IOException {
    for (InetAddress address : List.of(STRANGER, SERVER)) {
      Child.run("ip", "address", "add", Addresses.text(address) + "/24", "dev", "core").ok();
    }
    new SecureRandom().nextBytes(vaultKey);
    for (Machine node : nodes()) {
      Files.write(Files.createDirectories(node.data()).resolve("vault.key"), vaultKey);
    }
  }

  List<Machine> nodes() {
    return List.of(a, b, c);
  }

  static String name(Machine node) {
    return Addresses.text(node.core());
  }

  String[] settings(Machine node) {
    return Stream.concat(
            postgres.settings(database).stream(),
            Stream.of(
                "roles=" + roles.get(node),
                "core-address=" + name(node),
                "cluster=" + nodes().stream().map(Cluster::name).collect(Collectors.joining(",")),
                "core-peers=" + Addresses.text(Machine.TESTS_ON_CORE),
                "application-servers=" + Addresses.text(SERVER),
                "core-udp=" + (node != b),
                "mechanisms=ipsec,aka-unprotected",
                // A registration that a test has shortened must not expire during a later one.
                "reg-await-auth=1800",
                "min-expires=1"))
        .toArray(String[]::new);
  }

  /** Starts these at once, and waits until all three know each other. */
  void start(Machine... some) {
    Stream.of(some).forEach(node -> node.start(settings(node)));
    Stream.of(some).forEach(Machine::awaitReady);
    awaitView(a, b, c);
  }

  /** Waits until each of these sees just these, in all their roles. */
  void awaitView(Machine... together) {
    List<Machine> live = List.of(together);
    Map<String, String> expected =
        nodes().stream()
            .collect(
                Collectors.toMap(
                    Cluster::name, node -> live.contains(node) ? roles.get(node) : ""));
    Lab.eventually(
        () -> {
          for (Machine node : live) {
            Map<String, String> seen = new HashMap<>();
            node.api()
                .status()
                .cluster()
                .forEach((name, serves) -> seen.put(name, String.join(",", serves)));
            assertThat(seen).as("the view of %s", name(node)).isEqualTo(expected);
          }
        });
  }

  /** A new subscriber that registers at this S-CSCF while both are alive. */
  MadeUpSim subscriberOf(Machine scscf) {
    Set<NodeRole> role = Set.of(NodeRole.SCSCF);
    ClusterView both = new ClusterView(Map.of(b.core(), role, c.core(), role));
    MadeUpSim sim =
        Stream.generate(Lab.get()::unknownSubscriber)
            .filter(
                next ->
                    both.ranked(NodeRole.SCSCF, next.imsi().impi(Lab.DOMAIN).value())
                        .get(0)
                        .equals(scscf.core()))
            .findFirst()
            .orElseThrow();
    a.api().importSubscribers(MadeUpSim.file(List.of(sim)).getBytes(StandardCharsets.UTF_8));
    return sim;
  }

  /** A new phone for the SIM. It does nothing unasked, so it never registers again by itself. */
  User register(MadeUpSim sim, Machine pcscf, UnaryOperator<PhoneConfig> change) {
    PhoneConfig config =
        sim.phone(Lab.get().newAddress(), pcscf.pcscf()).patience(Lab.PATIENCE).automatic(false);
    return new User(sim, phones.create(change.apply(config))).register();
  }

  User register(Machine pcscf, Machine scscf) {
    User user = register(subscriberOf(scscf), pcscf, config -> config);
    assertThat(serviceRoute(user)).contains(name(scscf) + ":6060");
    return user;
  }

  static String serviceRoute(User user) {
    return user.phone().registration().orElseThrow().serviceRoute().get(0);
  }

  /** Waits until the P-CSCF has subscribed too, which it does after the 200. */
  void awaitSubscriptions(User user, int count) {
    Lab.eventually(
        () ->
            assertThat(sql("SELECT count(*) FROM subscription WHERE impi = '" + user.impi() + "'"))
                .isEqualTo(Integer.toString(count)));
  }

  /** Sends a file to the S-CSCF from a node's machine, with openssl and that node's key. */
  Child sendAsNode(Machine node, Machine scscf, Path message)
      throws IOException, GeneralSecurityException {
    NodeKeys keys =
        new NodeKeys(Hmac.sha256(vaultKey, "cluster.links".getBytes(StandardCharsets.UTF_8)));
    Path store = Files.write(Lab.newFile(".p12"), keys.keyStore(node.core()));
    String script =
        "openssl pkcs12 -in $0 -passin pass:cluster -noenc -out $0.pem && exec openssl s_client -quiet -cert $0.pem -connect $1:6060 <$2";
    return node.startThere(
        List.of("bash", "-c", script, store.toString(), name(scscf), message.toString()));
  }

  String sql(String query) {
    return postgres.sql(database, query).strip();
  }

  @Override
  public void close() {
    phones.close();
    nodes().forEach(Machine::close);
    postgres.close();
  }
}
