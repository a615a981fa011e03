package org.sallyport.ear.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.sallyport.api.Status;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.net.Addresses;
import org.sallyport.ear.lab.Machine;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.phone.Phones;
import org.sallyport.phone.gateway.Bearer;
import org.sallyport.phone.gateway.Gateway;
import org.sallyport.sipapp.lab.Child;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.User;
import org.sallyport.state.testing.Postgres;

/**
 * Two machines that are one P-CSCF, and a third server that is outside their cluster. All speak
 * IPv6 with each other.
 */
final class Pair implements AutoCloseable {
  static final InetSocketAddress PCSCF =
      new InetSocketAddress(Addresses.parse("10.57.0.200"), 5060);
  static final InetSocketAddress PCSCF6 =
      new InetSocketAddress(Addresses.parse("2001:db8:57::c8"), 5060);
  static final String PASSWORD = "correct horse";

  private static final String ADDRESS = "2001:db8:51::c8";
  private static final String RADIUS_SECRET = "a secret of the lab";

  final Machine a = new Machine().sharing(PCSCF.getAddress(), PCSCF6.getAddress());
  final Machine b = new Machine().sharing(PCSCF.getAddress(), PCSCF6.getAddress());
  final Machine outside = new Machine();
  final Postgres postgres = Postgres.onFreePort(Addresses.text(Machine.TESTS_ON_CORE));
  final Path certificate = Lab.newFile(".crt");

  private final Path key = Lab.newFile(".key");
  private final Phones phones = new Phones(Lab.get().ipsec());

  Pair() throws IOException {
    byte[] vaultKey = new byte[32];
    new SecureRandom().nextBytes(vaultKey);
    for (Machine node : nodes()) {
      Files.write(Files.createDirectories(node.data()).resolve("vault.key"), vaultKey);
    }
    String request =
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -noenc -subj /CN=pcscf"
            + " -addext subjectAltName=DNS:pcscf.%s -keyout %s -out %s";
    Child.run(request.formatted(Lab.DOMAIN, key, certificate).split(" ")).ok();
    outside.start(
        "core-address=" + name(outside),
        "core-peers=" + String.join(",", name(a), name(b), ADDRESS),
        "mechanisms=ipsec,tls,giba",
        "giba-networks=10.46.0.0/16",
        "radius-clients=10.50.0.0/16",
        "radius-secret=@" + Files.writeString(Lab.newFile(".secret"), RADIUS_SECRET));
  }

  static String name(Machine node) {
    return Addresses.text(node.core6());
  }

  List<Machine> nodes() {
    return List.of(a, b);
  }

  /** On an empty database, with these settings too. */
  void start(String... more) {
    List<String> common = new ArrayList<>(postgres.settings(postgres.newDatabase()));
    common.addAll(
        List.of(
            "cluster=" + name(a) + "," + name(b),
            "pairs=" + ADDRESS + "=" + name(a) + "+" + name(b),
            // The machine is busy with other tests.
            "pair-timeout=5",
            "mechanisms=ipsec,tls,giba",
            "giba-networks=10.46.0.0/16",
            "tls-certificate=" + certificate,
            "tls-key=" + key));
    common.addAll(List.of(more));
    for (Machine node : nodes()) {
      node.start(
          Stream.concat(common.stream(), Stream.of("core-address=" + name(node)))
              .toArray(String[]::new));
    }
    outside.awaitReady();
    nodes().forEach(Machine::awaitReady);
  }

  /** Waits until one serves, the other stands by, and each sees the other. Gives the first. */
  Machine serving() {
    Lab.eventually(
        () -> {
          List<Status> both = nodes().stream().map(node -> node.api().status()).toList();
          assertThat(both).allMatch(Status::ready);
          assertThat(both)
              .extracting(status -> status.pair().state())
              .containsExactlyInAnyOrder("serving", "standing-by");
          assertThat(both).allMatch(status -> status.pair().standby() != null);
          assertThat(both.get(0).cluster())
              .isEqualTo(both.get(1).cluster())
              .allSatisfy((node, roles) -> assertThat(roles).isNotEmpty());
        });
    return a.api().status().pair().servesHere() ? a : b;
  }

  Machine partnerOf(Machine node) {
    return node.equals(a) ? b : a;
  }

  MadeUpSim subscriber() {
    MadeUpSim sim = Lab.get().unknownSubscriber();
    List<String> rows = MadeUpSim.file(List.of(sim)).lines().toList();
    outside
        .api()
        .importSubscribers(
            (rows.get(0) + ",password\n" + rows.get(1) + "," + PASSWORD)
                .getBytes(StandardCharsets.UTF_8));
    return sim;
  }

  /** On IPsec. It does nothing unasked, so it never registers again by itself. */
  User register(InetAddress address, UnaryOperator<PhoneConfig> change) {
    MadeUpSim sim = subscriber();
    return register(
        sim,
        change.apply(
            sim.phone(address, address instanceof Inet6Address ? PCSCF6 : PCSCF).automatic(false)));
  }

  User register(MadeUpSim sim, PhoneConfig config) {
    return new User(sim, phones.create(config.patience(Lab.PATIENCE))).register();
  }

  User registerByEarlyIms() throws IOException {
    MadeUpSim sim = subscriber();
    Bearer bearer =
        new Gateway(
                outside.gateway(),
                new InetSocketAddress(outside.pcscf().getAddress(), 1813),
                RADIUS_SECRET)
            .activate(sim.imsi(), sim.msisdn(), Lab.get().newAddress());
    return register(
        sim,
        PhoneConfig.withoutAka(sim.imsi(), bearer.address(), PCSCF)
            .bearer(bearer)
            .automatic(false));
  }

  @Override
  public void close() {
    phones.close();
    List.of(a, b, outside).forEach(Machine::close);
    postgres.close();
  }
}
