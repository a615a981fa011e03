package org.sallyport.cli.run;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.sallyport.api.Status;
import org.sallyport.cli.Failure;
import org.sallyport.cli.Installation;
import org.sallyport.cli.api.ManagementApi;
import org.sallyport.core.settings.Settings;

/** WildFly, as a child that cannot outlive the thread that started it. */
final class Server {
  private static final Duration BOOT_LIMIT = Duration.ofMinutes(15);
  private static final Duration SERVING_LIMIT = Duration.ofSeconds(90);
  private static final Duration STOP_LIMIT = Duration.ofSeconds(60);
  private static final long POLL_MILLIS = 100;

  /** WildFly ends with this status when it is to be started again. */
  private static final int RESTART = 10;

  /** What an operator can bring about in the console. */
  enum Event {
    ENDED,
    RESTART_ASKED,
    RELOAD_BEGAN
  }

  private final Process process;
  private final DataDirectory data;
  private final boolean clustered;

  private Server(Process process, DataDirectory data, boolean clustered) {
    this.process = process;
    this.data = data;
    this.clustered = clustered;
  }

  /**
   * @param rollback says which settings were taken back for this start, if any
   */
  static Server start(
      Installation installation, DataDirectory data, boolean clustered, Optional<String> rollback) {
    Path home = installation.wildfly();
    List<String> command = new ArrayList<>(List.of("setpriv", "--pdeathsig", "KILL"));
    command.add(Installation.java().toString());
    command.add("@" + installation.serverConfig("jvm.options"));
    Stream.of(System.getenv().getOrDefault("SALLYPORT_JAVA_OPTS", "").split("\\s+"))
        .filter(option -> !option.isEmpty())
        .forEach(command::add);
    rollback.ifPresent(text -> command.add("-D" + Settings.ROLLBACK_PROPERTY + "=" + text));
    command.addAll(
        List.of(
            "-Dorg.jboss.boot.log.file=" + data.logs().resolve("server.log"),
            "-Dlogging.configuration="
                + data.base().resolve("configuration/logging.properties").toUri(),
            "-Djna.tmpdir=" + data.base().resolve("tmp"),
            "-jar",
            home.resolve("jboss-modules.jar").toString(),
            "-mp",
            home.resolve("modules").toString(),
            "org.jboss.as.standalone",
            "-Djboss.home.dir=" + home,
            "-Djboss.server.base.dir=" + data.base(),
            "-Djboss.server.log.dir=" + data.logs(),
            "--server-config=sallyport.xml",
            "--properties=" + data.settingsFile()));
    ProcessBuilder launch = new ProcessBuilder(command);
    // Each arena of glibc's keeps what the JVM's compiler has freed in it.
    launch.environment().putIfAbsent("MALLOC_ARENA_MAX", "2");
    try {
      return new Server(
          launch
              .redirectOutput(Redirect.INHERIT)
              .redirectError(data.logs().resolve("stderr.log").toFile())
              .start(),
          data,
          clustered);
    } catch (IOException e) {
      throw new Failure(
          "Cannot start the server (" + e.getMessage() + "). Install util-linux, for setpriv.", e);
    }
  }

  /** Returns once the EAR is deployed and says that all its parts serve. */
  void awaitReady(ManagementApi api) throws InterruptedException, IOException {
    if (!awaitDeployed()) {
      throw new Failure("The server was stopped before it was ready.");
    }
    awaitServing(api);
  }

  /** False if the server was stopped first. */
  boolean awaitDeployed() throws InterruptedException, IOException {
    Instant limit = Instant.now().plus(BOOT_LIMIT);
    while (!Files.exists(data.marker("deployed"))) {
      if (Files.exists(data.marker("failed")) && Files.size(data.marker("failed")) > 0) {
        throw new Failure(
            "Sallyport could not start: "
                + DeploymentReport.cause(Files.readString(data.marker("failed")))
                + seeLogs());
      }
      if (process.waitFor(POLL_MILLIS, TimeUnit.MILLISECONDS)) {
        requireOrderlyEnd();
        return false;
      }
      if (Instant.now().isAfter(limit)) {
        throw new Failure(
            "The server was not deployed after "
                + BOOT_LIMIT.toMinutes()
                + " minutes."
                + seeLogs());
      }
    }
    return true;
  }

  /** The CSCFs serve once their Cx links are up, which is a moment after the deployment. */
  private void awaitServing(ManagementApi api) throws InterruptedException {
    // The nodes of a cluster may start in any order, and hours apart.
    Instant limit = clustered ? Instant.MAX : Instant.now().plus(SERVING_LIMIT);
    if (clustered && !api.status().ready()) {
      System.out.println("Waiting for the nodes that this one needs; sallyport status lists them");
    }
    for (Status status = api.status(); !status.ready(); status = api.status()) {
      if (process.waitFor(POLL_MILLIS, TimeUnit.MILLISECONDS) || Instant.now().isAfter(limit)) {
        throw new Failure(
            "Sallyport is deployed, but these do not serve: "
                + status.notServing()
                + "."
                + seeLogs());
      }
    }
  }

  Event awaitEvent() throws InterruptedException {
    while (!process.waitFor(POLL_MILLIS, TimeUnit.MILLISECONDS)) {
      if (Files.notExists(data.marker("deployed"))
          && Stream.of("isdeploying", "failed").map(data::marker).anyMatch(Files::exists)) {
        return Event.RELOAD_BEGAN;
      }
    }
    requireOrderlyEnd();
    return process.exitValue() == RESTART ? Event.RESTART_ASKED : Event.ENDED;
  }

  /** Asks the server to stop, and waits. False if it had to be killed. */
  boolean stop() {
    process.destroy();
    boolean stopped =
        process
            .onExit()
            .thenApply(ended -> true)
            .completeOnTimeout(false, STOP_LIMIT.toSeconds(), TimeUnit.SECONDS)
            .join();
    process.destroyForcibly().onExit().join();
    return stopped;
  }

  /** A terminal sends its SIGHUP or SIGINT to the server too; the JVM then exits with 128 more. */
  private void requireOrderlyEnd() {
    if (!Set.of(0, RESTART, 129, 130, 143).contains(process.exitValue())) {
      throw new Failure("The server ended with status " + process.exitValue() + "." + seeLogs());
    }
  }

  private String seeLogs() {
    return " The logs are in " + data.logs() + ".";
  }
}
