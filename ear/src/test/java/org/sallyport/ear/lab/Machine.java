package org.sallyport.ear.lab;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.sallyport.cli.api.ManagementApi;
import org.sallyport.core.net.Addresses;
import org.sallyport.sipapp.lab.Capture;
import org.sallyport.sipapp.lab.Child;
import org.sallyport.sipapp.lab.Lab;

/**
 * A host for {@code sallyport run}: a network namespace with one link to the phones, and one to a
 * bridge that all machines share. The test JVM is on both, at host 254.
 */
public final class Machine implements AutoCloseable {
  /** The test JVM's address on the machines' bridge. */
  public static final InetAddress TESTS_ON_CORE = Addresses.parse("10.51.0.254");

  /** The phones' end of a second bridge, for the machines that share an address. */
  public static final String SHARED_LINK = "shared";

  private static final AtomicInteger NUMBERS = new AtomicInteger();

  /**
   * Left alone, a bridge takes its lowest port's address, and a new machine cuts the others off.
   */
  private static final String WIRING =
      """
      touch "$1"
      unshare --net="$1" true
      [ -n "$(ip -o link show type bridge)" ] || ip -batch - <<END
      link add core address 02:00:00:51:00:fe up type bridge
      address add 10.51.0.254/24 dev core
      address add 2001:db8:51::fe/64 dev core
      link add shared address 02:00:00:57:00:fe up type bridge
      address add 10.57.0.254/24 dev shared
      address add 2001:db8:57::fe/64 dev shared
      END
      nsenter --net="$1" sh -c 'echo 0 >/proc/sys/net/ipv6/conf/default/accept_dad'
      ip -batch - <<END
      link add access$2 up type veth peer name access netns "$1"
      link add core$2 up master core type veth peer name core netns "$1"
      address add 10.50.$2.254/24 dev access$2
      address add 2001:db8:50:$2::fe/64 dev access$2
      END
      nsenter --net="$1" ip -batch - <<END
      link set lo up
      link set access up
      link set core up
      address add 10.50.$2.1/24 dev access
      address add 2001:db8:50:$2::1/64 dev access
      address add 10.51.0.$2/24 dev core
      address add 2001:db8:51::$2/64 dev core
      route add 10.46.0.0/16 via 10.50.$2.254
      route add 2001:db8:46::/48 via 2001:db8:50:$2::fe
      END
      """;

  private static final String SHARING =
"""
ip link add shared$2 up master shared type veth peer name shared netns "$1"
nsenter --net="$1" ip -batch - <<END
link set shared up
address add 10.57.0.$2/24 dev shared
address add 2001:db8:57::$2/64 dev shared
route replace 10.46.0.0/16 via 10.57.0.254
route replace 2001:db8:46::/48 via 2001:db8:57::fe
END
""";

  private final int number = NUMBERS.incrementAndGet();
  private final Path network = Lab.newFile(".net");
  private final Path data = Lab.newFile(".data");
  private List<String> limits = List.of();
  private List<InetAddress> listen = List.of(pcscf().getAddress(), pcscf6().getAddress());
  private Child run;

  public Machine() {
    synchronized (Machine.class) {
      Child.run("bash", "-ec", WIRING, "wiring", network.toString(), "" + number).ok();
    }
  }

  /** The lab's options for a server's JVM, with HTTP on this address, as an argument of env. */
  public static String javaOptions(String httpAddress) {
    return "SALLYPORT_JAVA_OPTS="
        + System.getenv("SALLYPORT_JAVA_OPTS")
        + " -Djboss.bind.address="
        + httpAddress;
  }

  /** Where phones register. */
  public InetSocketAddress pcscf() {
    return new InetSocketAddress(Addresses.parse("10.50." + number + ".1"), 5060);
  }

  public InetSocketAddress pcscf6() {
    return new InetSocketAddress(Addresses.parse("2001:db8:50:" + number + "::1"), 5060);
  }

  /** Its address on the bridge. */
  public InetAddress core() {
    return Addresses.parse("10.51.0." + number);
  }

  public InetAddress core6() {
    return Addresses.parse("2001:db8:51::" + number);
  }

  /** The test JVM's address on its link to the phones. */
  public InetAddress gateway() {
    return Addresses.parse("10.50." + number + ".254");
  }

  /** Its phones come by {@link #SHARED_LINK}, and its server listens on these addresses there. */
  public Machine sharing(InetAddress... shared) {
    Child.run("bash", "-ec", SHARING, "sharing", network.toString(), "" + number).ok();
    listen = List.of(shared);
    return this;
  }

  /** The machines' bridge stops forwarding for it, or goes on. Its own link stays up. */
  public void connectToCore(boolean isConnected) {
    Child.run(
            ("ip link set core" + number + (isConnected ? " master core" : " nomaster")).split(" "))
        .ok();
  }

  /** Sends WildFly a signal, such as STOP. */
  public void signal(String name) {
    Child.run("bash", "-c", "kill -" + name + " " + server().pid()).ok();
  }

  /** The phones' end of its link. */
  public String link() {
    return "access" + number;
  }

  /** Starts capturing that link. */
  public Capture capture() {
    return new Capture(link(), pcscf().getAddress());
  }

  /** The file that names its network namespace. */
  public Path network() {
    return network;
  }

  public Path data() {
    return data;
  }

  public ManagementApi api() {
    return ManagementApi.of(data);
  }

  /** Its server will be able to use neither back end. */
  public Machine withoutNetworkPrivileges() {
    limits = List.of("setpriv", "--bounding-set=-net_admin,-net_raw", "--inh-caps=-all");
    return this;
  }

  /** Starts the server with these NAME=VALUE settings, and does not wait for it. */
  public Machine start(String... settings) {
    String address = Addresses.text(pcscf().getAddress());
    List<String> command =
        new ArrayList<>(
            List.of("env", javaOptions(address), Lab.LAUNCHER, "run", "--data=" + data));
    listen.forEach(shared -> command.add("--listen=" + Addresses.text(shared)));
    Stream.of(settings).forEach(setting -> command.add("--set=" + setting));
    command.addAll(0, limits);
    run = startThere(command).slow();
    return this;
  }

  public Machine awaitReady() {
    run.awaitOutput("Sallyport is ready");
    return this;
  }

  /** WildFly's JVM. */
  public ProcessHandle server() {
    return run.handle().children().findFirst().orElseThrow();
  }

  /** Sends WildFly SIGKILL, and waits until its command has ended too. */
  public void kill() {
    server().destroyForcibly();
    run.finish();
  }

  /** Sends SIGTERM, and waits. */
  public Child.Result stop() {
    return run.stop();
  }

  /** Runs a command in its network namespace. */
  public Child.Result runThere(String... command) {
    return startThere(List.of(command)).finish();
  }

  public Child startThere(List<String> command) {
    return Child.start(
        Stream.concat(Stream.of("nsenter", "--net=" + network), command.stream()).toList(), "");
  }

  /** What the server has logged in all its runs. */
  public String log() {
    return Lab.read(data.resolve("log/server.log"));
  }

  @Override
  public void close() {
    if (run != null) {
      run.close();
    }
  }
}
