package org.sallyport.ear.commands;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.gson.Gson;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sallyport.api.Status;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.ear.console.StoredChanges;
import org.sallyport.ear.lab.OwnServer;
import org.sallyport.sipapp.lab.Child;
import org.sallyport.sipapp.lab.Lab;

/**
 * {@code sallyport run} and {@code doctor} as a user starts them, each in a network of its own. Its
 * servers have the collector and the bytecode verifier that users have.
 */
@OwnServer
class RunIT {
  private static final List<String> UNPRIVILEGED =
      List.of("setpriv", "--bounding-set=-net_admin,-net_raw", "--inh-caps=-all");

  private final Path data = Lab.newFile(" my data é");

  @Test
  void servesUntilSigtermAndKeepsItsSubscribersForTheNextRun() throws IOException {
    MadeUpSim sim = MadeUpSim.numbered(1);
    Path file = Files.writeString(Lab.newFile(" sims.csv"), MadeUpSim.file(List.of(sim)));
    try (Child run =
        start(
            List.of(),
            "run",
            "--subscribers",
            file.getFileName().toString(),
            "--set",
            "http-port=8181")) {
      run.awaitOutput("Sallyport is ready");
      assertThat(status(run).subscribers()).isEqualTo(1);
      assertThat(beside(run, "ss", "-Hltun").ok().lines().map(line -> line.split("\\s+")[4]))
          .allMatch(socket -> socket.contains("127.0.0.1"))
          .map(socket -> socket.substring(socket.lastIndexOf(':') + 1))
          .contains("5060", "8181", "9990")
          .isSubsetOf(
              "5060", "6100", "5100", "5101", "5102", "5103", "5070", "4060", "6060", "3868",
              "8181", "9990");
      assertThat(mode(data)).isEqualTo("rwx------");
      assertThat(mode(data.resolve("api-access"))).isEqualTo("rw-------");
      assertThat(mode(data.resolve("server/settings.properties"))).isEqualTo("rw-------");
      ProcessHandle server = server(run);
      assertThat(Lab.read(Path.of("/proc/" + server.pid() + "/cmdline")))
          .contains("jboss-modules")
          .doesNotContain("http-port");

      assertThat(refusal("run")).contains("already running");
      assertThat(
              beside(run, Lab.LAUNCHER, "run", "--data", Lab.newFile("other").toString()).refusal())
          .contains("127.0.0.1:5060", "--set sip-port=");

      StoredChanges.make(run);

      Child.Result stopped = run.stop();
      assertThat(stopped.ok())
          .contains("1 added")
          .endsWith("Sallyport has stopped\n")
          .doesNotContain("WFLY");
      assertThat(server.isAlive()).isFalse();
      assertThat(Lab.read(data.resolve("log/server.log")))
          .contains("WFLYSRV0050")
          .doesNotContain("ERROR", sim.k().hex());
    }

    try (Child again = start(List.of(), "run")) {
      again.awaitOutput("Sallyport is ready");
      assertThat(status(again).subscribers()).isEqualTo(1);
      StoredChanges.areKept(again);
      StoredChanges.aReloadThatFailsIsRolledBack(again);
      assertThat(Lab.read(data.resolve("log/actions.log")))
          .contains("set sip-port=5064", "Took back sip-port=5064");
      ProcessHandle before = server(again);
      StoredChanges.restart(again);
      assertThat(status(again).subscribers()).isEqualTo(1);
      ProcessHandle server = server(again);
      assertThat(server).isNotEqualTo(before);
      again.handle().destroyForcibly();
      await("the server to end with its command")
          .atMost(Lab.PATIENCE)
          .until(() -> !server.isAlive());
    }
    assertThat(refusal("status")).contains("No server is running");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      --set=confidentality=never | There is no setting 'confidentality'
      --set=confidentiality=yes  | use one of
      --set=release5             | NAME=VALUE
      --listen=192.0.2.99        | 192.0.2.99 is not an address of this machine
      --subscribers=absent.csv   | there is no such file
      --lisen=127.0.0.1          | Unknown option
      """)
  void aBadOptionGetsASentenceBeforeAnythingBoots(String option, String sentence) {
    assertThat(refusal("run", option)).contains(sentence).hasLineCount(1);
    assertThat(data.resolve("server")).doesNotExist();
  }

  @Test
  void aBadSubscriberRowIsNamedBeforeAnythingBoots() throws IOException {
    MadeUpSim bad = MadeUpSim.numbered(2);
    String shortKey = bad.k().hex().substring(1);
    String rows =
        MadeUpSim.file(List.of(MadeUpSim.numbered(1), bad)).replace(bad.k().hex(), shortKey);
    assertThat(
            refusal(
                "run", "--subscribers", Files.writeString(Lab.newFile(".csv"), rows).toString()))
        .contains("Line 3, column ki")
        .doesNotContain(shortKey);
    assertThat(data).doesNotExist();
  }

  @Test
  void aMissingPrivilegeIsNamed() {
    Child.Result run = start(UNPRIVILEGED, "run").finish();
    assertThat(run.refusal()).contains("could not start", "CAP_NET_ADMIN").hasLineCount(1);
    assertThat(run.out()).doesNotContain("is ready");

    Child.Result doctor = start(UNPRIVILEGED, "doctor").finish();
    assertThat(doctor.refusal()).contains("cannot start here");
    assertThat(doctor.out()).containsPattern("FAIL +User-space ESP .*CAP_NET_ADMIN");
  }

  @Test
  void doctorPassesWhereTheServerCanRun() {
    assertThat(start(List.of(), "doctor").finish().ok())
        .containsPattern("ok +User-space ESP")
        .containsPattern("ok +Ports");
  }

  private Child start(List<String> prefix, String... arguments) {
    List<String> command =
        new ArrayList<>(
            List.of("unshare", "--net", "sh", "-c", "ip link set lo up && exec \"$@\"", "sh"));
    command.addAll(prefix);
    command.addAll(List.of("env", "SALLYPORT_JAVA_OPTS=-XX:TieredStopAtLevel=1", Lab.LAUNCHER));
    command.addAll(List.of(arguments));
    command.addAll(List.of("--data", data.getFileName().toString()));
    return Child.start(command, "");
  }

  private String refusal(String... arguments) {
    return start(List.of(), arguments).finish().refusal();
  }

  private Status status(Child run) {
    return new Gson()
        .fromJson(
            beside(run, Lab.LAUNCHER, "status", "--json", "--data", data.toString()).ok(),
            Status.class);
  }

  private static Child.Result beside(Child run, String... command) {
    return Child.run(
        Stream.concat(
                Stream.of("nsenter", "--net", "--target=" + run.handle().pid()), Stream.of(command))
            .toArray(String[]::new));
  }

  private static ProcessHandle server(Child run) {
    return run.handle().children().findFirst().orElseThrow();
  }

  private static String mode(Path path) throws IOException {
    return PosixFilePermissions.toString(Files.getPosixFilePermissions(path));
  }
}
