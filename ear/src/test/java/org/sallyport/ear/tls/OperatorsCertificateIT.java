package org.sallyport.ear.tls;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.sallyport.ear.lab.DeployedServer;
import org.sallyport.phone.tls.TlsOptions;
import org.sallyport.sipapp.lab.Child;
import org.sallyport.sipapp.lab.EarlyIms;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.ServerLog;
import org.sallyport.sipapp.lab.Tls;
import org.sallyport.sipapp.lab.User;

/** The operator's own certificate, from PEM files and from Elytron. */
@LabTest(EarlyIms.WITH_ALL)
class OperatorsCertificateIT {
  private static final String NAME = "sip.example.org";

  private final Lab lab = Lab.get();

  @Test
  void aReplacedFileServesNewConnectionsAndDropsNoSession() throws IOException {
    Path first = selfSigned(NAME);
    Path live = Files.copy(first, Lab.newFile(".pem"));
    lab.use("mechanisms=tls", "tls-name=" + NAME, "tls-certificate=" + live);
    User early = Tls.user(TlsOptions.trusting(certificateOf(first), NAME)).register();
    ServerLog log = lab.log();

    Files.writeString(live, Files.readString(selfSigned("other.example.org")));
    assertThat(log.awaitLine("tls-certificate-unusable")).contains(NAME, "other.example.org");
    Path second = selfSigned(NAME);
    Files.writeString(live, Files.readString(second));
    log.awaitLine("New TLS connections get the certificate");

    Tls.user(TlsOptions.trusting(certificateOf(second), NAME)).register().reach(early);
  }

  @Test
  void anElytronKeyManagerGivesTheCertificate() throws IOException {
    Path pem = selfSigned(NAME);
    Path store = Lab.newFile(".p12");
    Child.start(
            List.of(
                "openssl",
                "pkcs12",
                "-export",
                "-in",
                pem.toString(),
                "-out",
                store.toString(),
                "-passout",
                "stdin"),
            "lab\n")
        .finish()
        .ok();
    Map<String, String> secret = Map.of("credential-reference.clear-text", "lab");
    DeployedServer.addToWildFly(
        "subsystem=elytron/key-store=pcscf",
        secret,
        Map.of("type", "PKCS12", "path", store.toString()));
    DeployedServer.addToWildFly(
        "subsystem=elytron/key-manager=pcscf", secret, Map.of("key-store", "pcscf"));

    lab.use("mechanisms=tls", "tls-name=" + NAME, "tls-key-store=pcscf");

    User user = Tls.user(TlsOptions.trusting(certificateOf(pem), NAME)).register();
    user.reach(user);
  }

  @Test
  void runNamesAWrongCertificateBeforeAnythingBoots() {
    Child.Result run =
        lab.sallyport(
            "run",
            "--data",
            Lab.newFile("data").toString(),
            "--set",
            "mechanisms=tls",
            "--set",
            "tls-certificate=" + selfSigned(NAME));

    assertThat(run.refusal()).contains(NAME, "pcscf." + Lab.DOMAIN).hasLineCount(1);
  }

  /** One file with the key and the certificate. */
  private static Path selfSigned(String name) {
    Path file = Lab.newFile(".pem");
    String options =
        "req -x509 -newkey rsa:2048 -nodes -subj /CN=%1$s -addext subjectAltName=DNS:%1$s"
            .formatted(name);
    List<String> command = new ArrayList<>(List.of("openssl"));
    command.addAll(List.of(options.split(" ")));
    command.addAll(List.of("-keyout", file.toString(), "-out", file.toString()));
    Child.start(command, "").finish().ok();
    return file;
  }

  private static Path certificateOf(Path pem) throws IOException {
    return Files.writeString(
        Lab.newFile(".crt"), Child.run("openssl", "x509", "-in", pem.toString()).ok());
  }
}
