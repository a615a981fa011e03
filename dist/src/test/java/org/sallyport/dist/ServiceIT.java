package org.sallyport.dist;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The systemd unit: its text by systemd's tools, and its command under its restrictions. */
class ServiceIT {
  private static final Path FILES = Host.INSTALLATION.resolve("systemd");
  private static final Path STATE = Host.FILES.resolve("state");
  private static final String UID = System.getenv("SERVICE_UID");

  @BeforeAll
  static void install() throws IOException {
    Host.install();
    Child.start("install", "-d", "-m", unit("StateDirectoryMode"), "-o", UID, STATE.toString())
        .ok();
    if (UID.equals("0")) {
      System.err.println(
          "There is no second user id here. The service is tested as user 0, without root's"
              + " privileges.");
    }
  }

  @Test
  void aPhoneRegistersWithAServerThatHasOnlyTheUnitsCapabilities() throws IOException {
    // Were the option not to win, the phone could not use IPsec.
    Path config =
        Files.writeString(
            Host.FILES.resolve("sallyport.conf"),
            "listen = " + Host.ADDRESS + "\nmechanisms = tls\n");
    Files.setPosixFilePermissions(config, PosixFilePermissions.fromString("rw-r--r--"));
    List<String> command = new ArrayList<>();
    for (String word : unit("ExecStart").split(" ")) {
      switch (word) {
        case "/opt/sallyport/sallyport" -> command.add(Host.LAUNCHER);
        case "$SALLYPORT_OPTIONS" ->
            command.addAll(List.of("--config=" + config, "--set=mechanisms=ipsec"));
        default -> command.add(word);
      }
    }
    try (Child service = asService(command)) {
      service.awaitOutput("Sallyport is ready");
      ProcessHandle wildfly = service.handle().children().findFirst().orElseThrow();
      assertThat(Files.readAllLines(Path.of("/proc/" + wildfly.pid() + "/status")))
          .contains(
              "Uid:" + ("\t" + UID).repeat(4),
              "CapEff:\t0000000000003000",
              "CapBnd:\t0000000000003000",
              "NoNewPrivs:\t1");

      assertThat(sallyport("subscribers", "import", Host.SIMS).ok()).contains("1 added");
      try (Child phone = Host.registeredPhone(Host.ADDRESS)) {
        Host.assertEspWasUsed(sallyport("sas").ok());
        phone.stop();
      }

      assertThat(jbossCli("/subsystem=sallyport:read-attribute(name=ready)"))
          .contains("\"result\" => true");

      assertThat(service.stop()).endsWith("Sallyport has stopped\n");
      assertThat(wildfly.isAlive()).isFalse();
    }
    Host.assertNoInternalError(STATE);
    assertThat(Files.readString(STATE.resolve("log/server.log"))).doesNotContain(" ERROR ");
    assertThat(Files.getPosixFilePermissions(STATE.resolve("server/configuration/sallyport.xml")))
        .as("the mode of the file that the console saves its changes to")
        .contains(PosixFilePermission.OWNER_WRITE);
  }

  @Test
  void stateCannotGoIntoTheInstallation() throws IOException {
    String data = Host.INSTALLATION.resolve("data").toString();
    assertThat(asService(List.of(Host.LAUNCHER, "run", "--data", data)).refusal())
        .contains("Cannot use " + data + " as the data directory");
  }

  @Test
  void systemdFindsNoFaultInTheUnitAndLittleExposure() throws IOException {
    Path opt = Files.createSymbolicLink(Host.FILES.resolve("opt"), Host.INSTALLATION);
    String unit =
        Files.writeString(
                Host.FILES.resolve("sallyport.service"),
                Files.readString(FILES.resolve("sallyport.service"))
                    .replace("/opt/sallyport", opt.toString()))
            .toString();

    // An unknown key or a bad value is only a line of output.
    assertThat(Child.start("systemd-analyze", "verify", unit).ok()).doesNotContain("sallyport");
    Child.start("systemd-analyze", "security", "--offline=true", "--threshold=30", unit).ok();
  }

  @Test
  void theUsersFileMakesTheUnitsUser() throws IOException {
    Path root = Host.FILES.resolve("root");
    Path users = Files.createDirectories(root.resolve("etc/sysusers.d"));
    Files.copy(FILES.resolve("sallyport.sysusers"), users.resolve("sallyport.conf"));

    Child.start("systemd-sysusers", "--root=" + root).ok();

    assertThat(Files.readString(root.resolve("etc/passwd")))
        .startsWith(unit("User") + ":")
        .contains(":" + unit("WorkingDirectory") + ":", "nologin");
  }

  @Test
  void theSysctlFileMakesLoopbackObeyIpsec() throws IOException {
    String script =
        """
        cd /proc/sys/net/ipv4/conf/lo
        cat disable_xfrm disable_policy
        /lib/systemd/systemd-sysctl "$0"
        cat disable_xfrm disable_policy
        """;
    String file = FILES.resolve("sallyport.sysctl").toString();
    assertThat(Child.start("unshare", "--net", "sh", "-ec", script, file).ok().lines())
        .containsExactly("1", "1", "0", "0");
  }

  private static Child sallyport(String... arguments) throws IOException {
    List<String> command = new ArrayList<>(List.of(Host.LAUNCHER));
    command.addAll(List.of(arguments));
    return asService(command);
  }

  /** Unlike the launcher, WildFly's script leaves it to the user to have a UTF-8 locale. */
  private static String jbossCli(String operation) throws IOException {
    String cli = Host.INSTALLATION.resolve("wildfly/bin/jboss-cli.sh").toString();
    return asService(List.of("env", "LC_ALL=C.UTF-8", cli, "--connect", operation)).ok();
  }

  private static Child asService(List<String> command) throws IOException {
    List<String> confined = new ArrayList<>();
    confined.add(Path.of("src/test/lab/as-service").toAbsolutePath().toString());
    confined.add(Host.INSTALLATION.toString());
    confined.add(
        unit("AmbientCapabilities")
            .replace("CAP_", "+")
            .replace(' ', ',')
            .toLowerCase(Locale.ROOT));
    confined.addAll(command);
    return new Child(STATE, confined);
  }

  private static String unit(String key) throws IOException {
    return Files.readAllLines(FILES.resolve("sallyport.service")).stream()
        .filter(line -> line.startsWith(key + "="))
        .map(line -> line.substring(key.length() + 1))
        .findFirst()
        .orElseThrow();
  }
}
