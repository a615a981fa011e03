package org.sallyport.ear.commands;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.sallyport.ear.lab.OwnServer;
import org.sallyport.sipapp.lab.Child;
import org.sallyport.sipapp.lab.Lab;

/** {@code sallyport demo}. */
@OwnServer
class DemoIT {
  @Test
  void twoPhonesCallOverEspAndNothingIsLeftButTheCapture() {
    Path capture = Lab.newFile(" demo.pcapng");
    String mark = "DEMO=" + UUID.randomUUID();

    String shown =
        Child.run("env", mark, Lab.LAUNCHER, "demo", "--capture", capture.toString()).ok();

    assertThat(shown)
        .containsSubsequence(
            "401 (REGISTER), clear",
            "200 (REGISTER), ESP set 1",
            "200 (INVITE), ESP set 1",
            "401 (REGISTER), ESP set 1",
            "200 (REGISTER), ESP set 2",
            "BYE, ESP set 2",
            "Nothing but ESP followed each phone's 401.");
    assertThat(
            Child.run(
                    "tshark",
                    "-r",
                    capture.toString(),
                    "-Y",
                    "ip.proto != 50 && ip.flags.mf == 0",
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
  void earlyImsShowsARegistrationAnImpersonationAndALostBearer() {
    assertThat(
            Child.run(
                    Lab.LAUNCHER,
                    "demo",
                    "early-ims",
                    "--capture",
                    Lab.newFile(".pcapng").toString())
                .ok())
        .containsSubsequence(
            "200 (REGISTER), clear",
            "200 (INVITE), clear",
            "bearer-address-mismatch",
            "callee-not-registered");
  }

  @Test
  void tlsShowsARenegotiationInMidCall() {
    assertThat(
            Child.run(Lab.LAUNCHER, "demo", "tls", "--capture", Lab.newFile(".pcapng").toString())
                .ok())
        .containsSubsequence(
            "200 (REGISTER), TLS",
            "200 (INVITE), TLS",
            " became ",
            "200 (BYE), TLS",
            "Nothing but TLS and ESP");
  }
}
