package org.sallyport.cli.demo;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.sallyport.api.Status;
import org.sallyport.cli.Failure;
import org.sallyport.cli.PrivateFile;
import org.sallyport.core.cluster.PairStatus;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.state.store.KeyFile;
import org.sallyport.state.store.VaultKey;

/**
 * Two nodes that stand by for each other, and their PostgreSQL. The core's namespace becomes two
 * switches: one towards the phones, and one for the nodes and the database.
 */
public final class PairNetwork implements AutoCloseable {
  private static final String DATABASE = "198.51.100.254";
  private static final String NODES = "198.51.100.1,198.51.100.2";
  private static final Duration LIMIT = Duration.ofMinutes(5);

  private static final String SWITCHES =
      """
      address flush dev access
      link add front up type bridge
      link add back address 02:00:00:00:00:fe up type bridge
      link set access master front
      address add %s/24 dev back
      """
          .formatted(DATABASE);

  private final List<PairNode> nodes = new ArrayList<>();
  private final Process postgres;

  /**
   * Returns once one node serves these subscribers, and the other stands by.
   *
   * @param directory for all data and logs
   * @param javaOptions for the servers, unless the environment has some
   */
  public PairNetwork(
      DemoNetwork network,
      Path directory,
      Path subscribers,
      List<String> settings,
      String javaOptions)
      throws IOException, InterruptedException {
    for (String step : SWITCHES.lines().toList()) {
      network.ipInCore(step);
    }
    postgres = startPostgres(network, directory);
    byte[] key = new byte[VaultKey.LENGTH];
    new SecureRandom().nextBytes(key);
    List<String> common =
        new ArrayList<>(
            List.of(
                "database=jdbc:postgresql://" + DATABASE + "/postgres?user=sallyport",
                "cluster=" + NODES,
                "pairs=198.51.100.10=" + NODES.replace(',', '+')));
    common.addAll(settings);
    for (int number = 1; number <= 2; number++) {
      PairNode node = new PairNode(network, directory, number, common, javaOptions);
      PrivateFile.write(Files.createDirectories(node.data()).resolve(KeyFile.NAME), key);
      nodes.add(node);
      node.start();
    }
    awaitStandby().run("subscribers", "import", subscribers.toString());
  }

  public PairNode partnerOf(PairNode node) {
    return nodes.get(1 - nodes.indexOf(node));
  }

  /** Waits until both nodes are ready and see each other. Gives the one that serves. */
  public PairNode awaitStandby() throws IOException, InterruptedException {
    for (PairNode node : nodes) {
      node.awaitStarted();
    }
    Instant limit = Instant.now().plus(LIMIT);
    while (Instant.now().isBefore(limit)) {
      List<PairNode> serving = new ArrayList<>();
      boolean isWhole = true;
      for (int i = 0; i < nodes.size() && isWhole; i++) {
        Optional<Status> status = nodes.get(i).status();
        Optional<PairStatus> pair = status.map(Status::pair).filter(it -> it.standby() != null);
        isWhole =
            pair.isPresent()
                && status.orElseThrow().cluster().values().stream()
                    .allMatch(roles -> roles.size() == NodeRole.values().length);
        if (isWhole && pair.orElseThrow().servesHere()) {
          serving.add(nodes.get(i));
        }
      }
      if (isWhole && serving.size() == 1) {
        return serving.get(0);
      }
      TimeUnit.MILLISECONDS.sleep(500);
    }
    throw new Failure("The two nodes did not become a pair. See " + nodes.get(0).data() + "/log.");
  }

  @Override
  public void close() {
    nodes.forEach(PairNode::kill);
    postgres.descendants().forEach(ProcessHandle::destroyForcibly);
    postgres.destroyForcibly().onExit().join();
  }

  /** PostgreSQL refuses user 0, so a user namespace renames it. Only the nodes can reach it. */
  private static Process startPostgres(DemoNetwork network, Path directory)
      throws IOException, InterruptedException {
    String bin = newestPostgres();
    Path data = directory.resolve("postgres");
    String unshare = "unshare --map-user=65534 --map-group=65534";
    DemoNetwork.run(
        command(
                unshare,
                bin + "/initdb",
                "-D" + data,
                "-Usallyport",
                "-EUTF8",
                "--locale=C",
                "--no-sync")
            .toArray(String[]::new));
    Files.writeString(data.resolve("pg_hba.conf"), "host all all samenet trust\n");
    Path log = directory.resolve("postgres.log");
    Process server =
        new ProcessBuilder(
                network.inCore(
                    command(
                        unshare,
                        bin + "/postgres",
                        "-D" + data,
                        "-h" + DATABASE,
                        "--unix_socket_directories=",
                        "--max_connections=200",
                        "--dynamic_shared_memory_type=mmap")))
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    PairNode.awaitOutput(server, log, "ready to accept connections");
    return server;
  }

  private static List<String> command(String prefix, String... rest) {
    return Stream.concat(Stream.of(prefix.split(" ")), Stream.of(rest)).toList();
  }

  private static String newestPostgres() throws IOException {
    Path versions = Path.of("/usr/lib/postgresql");
    try (Stream<Path> all = Files.isDirectory(versions) ? Files.list(versions) : Stream.empty()) {
      return all.map(version -> version.resolve("bin"))
          .filter(bin -> Files.exists(bin.resolve("initdb")))
          .max(Comparator.naturalOrder())
          .orElseThrow(
              () -> new Failure("A pair needs PostgreSQL. Install Debian's package postgresql."))
          .toString();
    }
  }
}
