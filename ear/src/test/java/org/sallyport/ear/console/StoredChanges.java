package org.sallyport.ear.console;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Stream;
import org.sallyport.sipapp.lab.Child;
import org.sallyport.sipapp.lab.Lab;

/**
 * Changes made with the real jboss-cli, as its local user, on a server that {@code run} started.
 */
public final class StoredChanges {
  private static final String ROLE_MAPPING =
      "/core-service=management/access=authorization/role-mapping=Auditor/include=ann";

  /** A Perl program that binds the UDP socket that its argument names. */
  static final String HOLD_PORT =
      "$| = 1; $s = IO::Socket::INET->new(Proto => 'udp', LocalAddr => shift) or die; print qq(held\\n); sleep";

  private StoredChanges() {}

  /** Moves sip-port to 5062, which takes a reload. */
  public static void make(Child run) throws IOException {
    String said =
        cli(
            run,
            "/subsystem=sallyport:write-attribute(name=sip-port,value=5062)",
            "/subsystem=sallyport:write-attribute(name=mechanisms,value=[ipsec,aka-unprotected])",
            "/subsystem=sallyport:write-attribute(name=digest-md5-agents,value=[])",
            "/subsystem=sallyport:read-attribute(name=awaiting-reload)",
            "/subsystem=elytron/key-store=kept:add(type=PKCS12,credential-reference={clear-text=lab})",
            ROLE_MAPPING + ":add(type=USER,name=ann)",
            "reload",
            "/subsystem=sallyport:read-attribute(name=awaiting-reload)");

    assertThat(said)
        .containsSubsequence(
            "\"operation-requires-reload\" => true",
            "\"result\" => {\"sip-port\" => \"5060\"}",
            "\"result\" => {}");
    run.awaitOutput("The setting mechanisms is now 'ipsec,aka-unprotected'");
    assertThat(beside(run, "ss", "-Hlun")).contains(":5062").doesNotContain(":5060");
  }

  public static void areKept(Child run) throws IOException {
    assertThat(beside(run, "ss", "-Hlun")).contains(":5062").doesNotContain(":5060");
    assertThat(
            cli(
                run,
                "/subsystem=sallyport:read-resource",
                "/subsystem=elytron/key-store=kept:read-resource",
                ROLE_MAPPING + ":read-resource"))
        .contains("\"aka-unprotected\"", "\"digest-md5-agents\" => []", "\"PKCS12\"", "\"ann\"");
  }

  /** After {@link #make}. The port is taken only after the setting was accepted. */
  public static void aReloadThatFailsIsRolledBack(Child run) throws IOException {
    cli(
        run,
        "/subsystem=sallyport:write-attribute(name=sip-port,value=5064)",
        "/subsystem=sallyport:write-attribute(name=confidentiality,value=required)");
    try (Child holder =
        Child.start(
            List.of(
                "nsenter",
                "--net",
                "--target=" + run.handle().pid(),
                "perl",
                "-MIO::Socket::INET",
                "-e",
                HOLD_PORT,
                "127.0.0.1:5064"),
            "")) {
      holder.awaitOutput("held");
      cli(run, ":reload");
      run.awaitOutput("Sallyport is running with its earlier settings");
    }
    assertThat(cli(run, "/subsystem=sallyport:read-resource(include-runtime=true)"))
        .contains(
            "\"sip-port\" => 5062",
            "\"confidentiality\" => \"required\"",
            "Took back sip-port=5064. Sallyport could not start: Cannot listen on UDP 127.0.0.1:5064");
  }

  /** As the web console's Restart does. */
  public static void restart(Child run) throws IOException {
    cli(run, ":shutdown(restart=true)");
    run.awaitOutput("Sallyport has restarted");
  }

  private static String cli(Child run, String... commands) throws IOException {
    return beside(
        run,
        "env",
        "JAVA_OPTS=" + System.getenv("SALLYPORT_JAVA_OPTS"),
        "bash",
        Lab.ROOT.resolve("ear/target/wildfly/bin/jboss-cli.sh").toString(),
        "--connect",
        "--timeout=30000",
        "--file=" + Files.write(Lab.newFile(".cli"), List.of(commands)));
  }

  private static String beside(Child run, String... command) {
    return Child.run(
            Stream.concat(
                    Stream.of("nsenter", "--net", "--target=" + run.handle().pid()),
                    Stream.of(command))
                .toArray(String[]::new))
        .ok();
  }
}
