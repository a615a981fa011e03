package org.sallyport.ear.commands;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.sallyport.ear.lab.OwnServer;
import org.sallyport.sipapp.lab.Child;
import org.sallyport.sipapp.lab.Lab;

/** {@code sallyport demo}. */
@OwnServer
class DemoIT {
  @Test
  void twoPhonesCallOverEspAndNothingIsLeftButTheCapture() throws IOException {
    Path capture = Lab.newFile(" demo.pcapng");
    String mark = "DEMO=" + UUID.randomUUID();

    String shown =
        demo(
                "env",
                "--unset=SALLYPORT_JAVA_OPTS",
                mark,
                Lab.LAUNCHER,
                "demo",
                "--capture",
                capture.toString())
            .ok();

    assertThat(shown)
        .containsSubsequence(
            "401 (REGISTER), clear",
            "200 (REGISTER), ESP set 1",
            "PCRF: voice bearer granted",
            "UPDATE, ESP set 1",
            "200 (INVITE), ESP set 1",
            "401 (REGISTER), ESP set 1",
            "200 (REGISTER), ESP set 2",
            "BYE, ESP set 2",
            "PCRF: voice bearer closed",
            "granted/granted",
            "Nothing but ESP followed each phone's 401.");
    assertThat(
            Child.run(
                    "tshark",
                    "-r",
                    capture.toString(),
                    "-Y",
                    // The lab's PCRF is on the same link.
                    "ip.proto != 50 && ip.flags.mf == 0 && !(tcp.port == 3868)",
                    "-T",
                    "fields",
                    "-e",
                    "sip.Method",
                    "-e",
                    "sip.Status-Code")
                .ok()
                .lines()
                .map(String::strip))
        .containsExactly("REGISTER", "401", "REGISTER", "401");
    assertThat(Child.run("sh", "-c", "grep -lsa $0 /proc/[0-9]*/environ", mark).out())
        .as("the processes that have inherited the demo's environment")
        .isEmpty();
  }

  @Test
  void earlyImsShowsARegistrationAnImpersonationAndALostBearer() throws IOException {
    assertThat(
            demo(Lab.LAUNCHER, "demo", "early-ims", "--capture", Lab.newFile(".pcapng").toString())
                .ok())
        .containsSubsequence(
            "200 (REGISTER), clear",
            "200 (INVITE), clear",
            "bearer-address-mismatch",
            "callee-not-registered");
  }

  @Test
  void failoverShowsACallThatOutlivesItsNode() throws IOException {
    assertThat(
            demo(Lab.LAUNCHER, "demo", "failover", "--capture", Lab.newFile(".pcapng").toString())
                .ok())
        .containsSubsequence(
            "200 (INVITE), ESP set 1",
            "is killed",
            "200 (BYE), ESP set 1",
            "voice bearers closed",
            "200 (INVITE), ESP set 1",
            "this node is serving, in epoch 2",
            "No sequence number and no IV came twice");
  }

  @Test
  void tlsShowsARenegotiationInMidCall() throws IOException {
    assertThat(
            demo(Lab.LAUNCHER, "demo", "tls", "--capture", Lab.newFile(".pcapng").toString()).ok())
        .containsSubsequence(
            "200 (REGISTER), TLS",
            "200 (INVITE), TLS",
            " became ",
            "200 (BYE), TLS",
            "Nothing but TLS and ESP");
  }

  /**
   * Keeps the core's security.log where internal errors are looked for. Its mount ends with the
   * demo.
   */
  private static Child.Result demo(String... command) throws IOException {
    try (Child demo = Child.start(List.of(command), "")) {
      Path log =
          await("the demo's core")
              .atMost(Duration.ofMinutes(2))
              .until(
                  () -> demo.handle().descendants().flatMap(DemoIT::securityLog).findFirst(),
                  Optional::isPresent)
              .orElseThrow();
      try (InputStream open = Files.newInputStream(log)) {
        Child.Result result = demo.finish();
        Files.copy(open, Files.createDirectory(Lab.newFile(".log")).resolve("security.log"));
        return result;
      }
    }
  }

  private static Stream<Path> securityLog(ProcessHandle process) {
    String option = "-Djboss.server.log.dir=";
    return process.info().arguments().stream()
        .flatMap(Stream::of)
        .filter(argument -> argument.startsWith(option))
        .map(
            argument ->
                Path.of(
                    "/proc/" + process.pid() + "/root" + argument.substring(option.length()),
                    "security.log"))
        .filter(Files::exists);
  }
}
