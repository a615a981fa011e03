package org.sallyport.state.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.sallyport.core.settings.PostgresUrl;

/**
 * Debian's PostgreSQL server, in a temporary directory. It has one ordinary user, with a password,
 * who owns each database. It ends with this JVM at the latest.
 */
public final class Postgres implements AutoCloseable {
  public static final int PORT = 5432;

  private static final String USER = "sallyport";
  private static final int NOBODY = 65534;
  private static final Path BIN = newestBinaries();

  /** The kernel signals a child when the thread that started it ends, so this one never does. */
  private static final ExecutorService PARENT =
      Executors.newSingleThreadExecutor(
          work -> {
            Thread thread = new Thread(work, "postgres-parent");
            thread.setDaemon(true);
            return thread;
          });

  private final String address;
  private final int port;
  private final List<String> enter;
  private final Path home;
  private final String password = "pw-" + UUID.randomUUID();
  private int databases;
  private Process server;

  private Postgres(String address, int port, List<String> enter) {
    this.address = address;
    this.port = port;
    this.enter = enter;
    try {
      home = Files.createTempDirectory(Path.of("/tmp"), "sallyport-postgres");
      if (isRootWithOtherUsers()) {
        Files.setAttribute(home, "unix:uid", NOBODY);
      }
      Files.writeString(passwordFile(), password + "\n");
      run(
          unprivileged(
              BIN + "/initdb",
              "--pgdata=" + data(),
              "--username=postgres",
              "--encoding=UTF8",
              "--locale=C",
              "--no-sync"));
      Files.writeString(
          data().resolve("pg_hba.conf"), "local all all trust\nhost all all all scram-sha-256\n");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    start();
    admin("CREATE ROLE " + USER + " LOGIN PASSWORD '" + password + "'");
  }

  /** On a free port of this JVM's loopback. */
  public static Postgres onLoopback() {
    return onFreePort("127.0.0.1");
  }

  /** On a free port of an IPv4 address in this JVM's network namespace. */
  public static Postgres onFreePort(String address) {
    int free;
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getByName(address))) {
      free = socket.getLocalPort();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return new Postgres(address, free, List.of());
  }

  /** On {@link #PORT} of an IPv4 address in this JVM's network namespace. */
  public static Postgres on(String address) {
    return new Postgres(address, PORT, List.of());
  }

  /** On {@link #PORT} of an IPv4 address in the network namespace that the file names. */
  public static Postgres on(String address, Path namespace) {
    return new Postgres(address, PORT, List.of("nsenter", "--net=" + namespace));
  }

  /** Makes an empty database. */
  public synchronized PostgresUrl newDatabase() {
    String name = "core" + ++databases;
    admin("CREATE DATABASE " + name + " OWNER " + USER);
    return new PostgresUrl(
        "jdbc:postgresql://" + address + ":" + port + "/" + name + "?user=" + USER);
  }

  /** The two settings, as NAME=VALUE, by which a server uses the database. */
  public List<String> settings(PostgresUrl database) {
    return List.of("database=" + database, "database-password=@" + passwordFile());
  }

  public String password() {
    return password;
  }

  public Path passwordFile() {
    return home.resolve("password");
  }

  /** Runs SQL as the superuser, in the database "postgres". Returns the rows. */
  public String admin(String sql) {
    return psql("postgres", "postgres", sql);
  }

  /** Runs SQL as the database's owner. Returns a line for each row, with | between columns. */
  public String sql(PostgresUrl database, String sql) {
    return psql(USER, database.text().replaceAll(".*/|\\?.*", ""), sql);
  }

  /** Starts it again after a stop, and waits until it serves. */
  public void start() {
    List<String> command = new ArrayList<>(enter);
    command.addAll(
        unprivileged(
            BIN + "/postgres",
            "-D" + data(),
            "-k" + home,
            "-h" + address,
            "-p" + port,
            "--shared_buffers=32MB",
            "--max_connections=200",
            "--dynamic_shared_memory_type=mmap"));
    Path log = home.resolve("log");
    ProcessBuilder builder = builder(command).redirectOutput(log.toFile());
    server = CompletableFuture.supplyAsync(() -> launch(builder), PARENT).join();
    Awaitility.await("PostgreSQL")
        .pollInterval(Duration.ofMillis(20))
        .atMost(Duration.ofMinutes(1))
        .until(
            () -> {
              boolean alive = server.isAlive();
              String said = Files.readString(log, StandardCharsets.ISO_8859_1);
              if (!alive) {
                throw new IllegalStateException("PostgreSQL did not start: " + said);
              }
              return said.contains("ready to accept connections");
            });
  }

  /** Stops it in good order, as its administrator would. */
  public void stop() {
    end("INT");
  }

  /** Ends it at once. What it has not written is lost. */
  public void crash() {
    end("QUIT");
  }

  @Override
  public void close() {
    crash();
    try (Stream<Path> tree = Files.walk(home)) {
      for (Path path : tree.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(path);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void end(String signal) {
    if (server.isAlive()) {
      run(List.of("bash", "-c", "kill -" + signal + " " + server.pid()));
      server.onExit().join();
    }
  }

  private Path data() {
    return home.resolve("data");
  }

  private String psql(String user, String database, String sql) {
    return run(
        List.of(
            BIN + "/psql", "-XAtq", "-h" + home, "-p" + port, "-U" + user, "-c", sql, database));
  }

  /** PostgreSQL refuses user 0. Where that is the only user, a user namespace renames it. */
  private static List<String> unprivileged(String... command) {
    List<String> all = new ArrayList<>();
    if (isRootWithOtherUsers()) {
      all.addAll(List.of("setpriv", "--reuid=" + NOBODY, "--regid=" + NOBODY, "--clear-groups"));
    } else if (isRoot()) {
      all.addAll(List.of("unshare", "--map-user=" + NOBODY, "--map-group=" + NOBODY));
    }
    all.addAll(List.of("setpriv", "--pdeathsig", "QUIT"));
    all.addAll(List.of(command));
    return all;
  }

  private static boolean isRoot() {
    return lines("/proc/self/status").anyMatch(line -> line.matches("Uid:\\s+0\\s.*"));
  }

  private static boolean isRootWithOtherUsers() {
    return isRoot()
        && lines("/proc/self/uid_map")
            .map(line -> Stream.of(line.strip().split(" +")).map(Long::valueOf).toList())
            .anyMatch(range -> range.get(0) <= NOBODY && NOBODY < range.get(0) + range.get(2));
  }

  private static Stream<String> lines(String file) {
    try {
      return Files.readAllLines(Path.of(file)).stream();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private String run(List<String> command) {
    Process process = launch(builder(command));
    try {
      String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      if (process.onExit().join().exitValue() != 0) {
        throw new IllegalStateException(command + " failed: " + output);
      }
      return output.strip();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private ProcessBuilder builder(List<String> command) {
    ProcessBuilder builder =
        new ProcessBuilder(command).directory(home.toFile()).redirectErrorStream(true);
    builder.environment().keySet().removeIf(name -> name.startsWith("PG"));
    builder.environment().put("LC_ALL", "C");
    return builder;
  }

  private static Process launch(ProcessBuilder builder) {
    try {
      return builder.start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Path newestBinaries() {
    String cure = "PostgreSQL is missing. ./sallyport test installs it.";
    try (Stream<Path> versions = Files.list(Path.of("/usr/lib/postgresql"))) {
      return versions
          .map(version -> version.resolve("bin"))
          .filter(bin -> Files.exists(bin.resolve("initdb")))
          .max(Comparator.naturalOrder())
          .orElseThrow(() -> new IllegalStateException(cure));
    } catch (IOException e) {
      throw new IllegalStateException(cure, e);
    }
  }
}
