package org.sallyport.ear.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.policy.PolicyInterface;
import org.sallyport.policy.testing.LabFunction;
import org.sallyport.sipapp.lab.Child;
import org.sallyport.sipapp.lab.ExternalNode;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.OpenCore;
import org.sallyport.sipapp.lab.ServerLog;
import org.sallyport.sipapp.lab.Tls;
import org.sallyport.sipapp.lab.User;

/** The ways to the page from another machine, on a server that has peers. */
@LabTest("web-listen=0.0.0.0 core-address=10.44.0.1 pcrf=aaa://10.44.0.2:3869")
class RemotePageIT extends InBrowser {
  /** The lab's /etc/hosts has it. */
  private static final String NAME = "server.lab.test";

  private static final String BY_NAME = "https://" + NAME + ":8443/";
  private static final Path NGINX = Path.of("/usr/sbin/nginx");

  @AfterEach
  void undoChanges() {
    lab.undoChanges();
  }

  @Test
  void theLabCaCoversEachAddressAndNameUntilTheOperatorsCertificateTakesOver() throws IOException {
    assertThat(curl("--cacert", Tls.CA.toString(), "https://[2001:db8:45::1]:8443/sallyport").ok())
        .contains("<title>Sallyport");
    assertThat(curl("--cacert", Tls.CA.toString(), BY_NAME).err())
        .contains("no alternative certificate subject name");
    lab.change("web-names=" + NAME);
    Lab.eventually(
        () ->
            assertThat(curl("--cacert", Tls.CA.toString(), BY_NAME).out())
                .contains("<title>Sallyport"));

    Path own = selfSigned("*.lab.test");
    lab.change("web-certificate=" + own);
    Lab.eventually(
        () ->
            assertThat(curl("--cacert", own.toString(), BY_NAME).out())
                .contains("<title>Sallyport"));

    ServerLog log = lab.log();
    Path trusted = Files.copy(own, Lab.newFile(".pem"));
    Files.writeString(own, "half a renewal");
    assertThat(log.awaitLine("tls-certificate-unusable")).contains(own.toString());
    assertThat(curl("--cacert", trusted.toString(), "--tls-max", "1.2", BY_NAME).ok())
        .contains("<title>Sallyport");
    assertThat(
            curl("--insecure", "--tls-max", "1.2", "--ciphers", "ECDHE-RSA-AES128-SHA", BY_NAME)
                .status())
        .isNotZero();
    Files.writeString(own, Files.readString(trusted));
    assertThatThrownBy(() -> lab.change("web-key=" + Tls.CA))
        .hasMessageContaining(Tls.CA.toString());
  }

  @Test
  void thePageIsNeverServedInClearBeyondTheMachine() {
    String clear = Web.pageInClear().toString();
    String root = Web.pageInClear().resolve("/").toString();

    assertThat(curl(clear).ok()).contains("not served in clear");
    assertThat(curl("-X", "POST", clear + "api/session").ok()).contains("not served in clear");
    assertThat(
            curl("-H", "X-Forwarded-Proto: https", "-H", "X-Forwarded-For: 127.0.0.1", clear).ok())
        .contains("not served in clear");
    assertThat(curl("http://10.44.0.1:8443/sallyport/").out()).isEmpty();

    // As a reverse proxy on the server's machine asks.
    assertThat(lab.onServer("curl", "-sSL", root).ok()).contains("<title>Sallyport");
    assertThat(lab.onServer("curl", "-sS", "-H", "X-Forwarded-Proto: http", clear).ok())
        .contains("not served in clear");
    assertThat(lab.onServer("curl", "-sS", "-H", "Host: " + NAME, clear).ok())
        .contains("web-names");
    lab.change("web-names=" + NAME);
    assertThat(
            lab.onServer(
                    "curl", "-sS", "-H", "Host: " + NAME, "-H", "X-Forwarded-Proto: https", clear)
                .ok())
        .contains("<title>Sallyport");
  }

  @Test
  void itWorksBehindNginxAsTheManualSetsThatUp() throws Exception {
    assumeTrue(Files.isExecutable(NGINX), "nginx is not installed");
    String location =
        Files.readString(Lab.ROOT.resolve("docs/web.md"))
            .replaceFirst("(?s).*?\n(location .*?\n}).*", "$1")
            .replace("127.0.0.1:8080", Web.pageInClear().getAuthority());
    Path directory = Files.createDirectory(Lab.newFile(".nginx"));
    Path configuration =
        Files.writeString(
            directory.resolve("nginx.conf"),
            """
        daemon off; master_process off; user root; pid nginx.pid; events {}
        http {
          access_log off; client_body_temp_path t; proxy_temp_path t; fastcgi_temp_path t; uwsgi_temp_path t; scgi_temp_path t;
          server { listen 10.44.0.1:443 ssl; ssl_certificate %1$s; ssl_certificate_key %1$s; %2$s }
          server { listen 10.44.0.1:80; location /ims/ { proxy_pass %3$s; } }
        }
        """
                .formatted(selfSigned(NAME), location, Web.pageInClear()));
    Account account = Account.in("Maintainer");
    String imsi = lab.newSubscriber().imsi().digits();

    try (Child nginx =
        lab.startOnServer(
            List.of(
                NGINX.toString(),
                "-p",
                directory.toString(),
                "-e",
                "stderr",
                "-c",
                configuration.toString()),
            "")) {
      Lab.eventually(
          () ->
              assertThat(curl("--insecure", "https://" + NAME + "/ims/").out())
                  .contains("<title>Sallyport"));
      browser.driver.get("https://" + NAME + "/ims/#subscribers");
      browser.awaitText("#sign-in", "Sign in");
      browser.enter(account);
      browser.awaitText("#overview", "Ready");
      browser.type("#subscribers [name=search]", imsi);
      browser.awaitText("#subscribers .rows", "1–1 of 1");
      browser.click("Edit");
      browser.awaitText("#subscriber", "Edit " + imsi);
      browser.click("Save");
      browser.awaitText("#toast", imsi + " is saved");
      assertThat(Web.log("actions.log"))
          .anyMatch(
              line ->
                  line.contains(
                      "from=\"10.44.0.1 for 10.44.0.2\" request=\"PATCH subscribers/entry who="
                          + imsi));

      browser.driver.get("http://" + NAME + "/ims/");
      browser.awaitText("body", "came in clear over a network");
      assertThat(browser.find("#sign-in").isDisplayed()).isFalse();
      nginx.requireAlive();
    }
  }

  @Test
  void theHssThePolicyFunctionRoutesAndServersShowTheirStates() throws Exception {
    try (ExternalNode hop = new ExternalNode(lab.newAddress());
        ExternalNode server = new ExternalNode(lab.newAddress())) {
      String host = server.socket.hostPort().split(":", -1)[0];
      lab.change(
          "routes=+44=%s;probe=3600,+33=sip:192.0.2.77;probe=0".formatted(hop.uri()),
          "application-servers=" + host);
      hop.answer("OPTIONS", 200);
      browser.signIn(Account.in("Monitor"));
      browser.click("1 down");
      awaitRow("built in", "up");
      awaitRow("PCRF, over Rx", "down");
      awaitRow("+44", "up");
      awaitRow("+33", "unknown");
      awaitRow(host, "unknown");

      User user = User.fresh();
      lab.api()
          .setCriteria(
              Optional.of(user.impi()),
              """
          <InitialFilterCriteria><Priority>1</Priority>
          <ApplicationServer><ServerName>%s</ServerName></ApplicationServer></InitialFilterCriteria>
          """
                  .formatted(server.uri())
                  .getBytes(StandardCharsets.UTF_8));
      user.register();
      server.answer("REGISTER", 503);
      try (LabFunction pcrf =
          new LabFunction(PolicyInterface.RX, new InetSocketAddress(OpenCore.PEER, 3869))) {
        awaitRow(Addresses.hostPort(pcrf.address()), "up");
        awaitRow(host, "down");
        browser.awaitText("#network", "ended with 503");
        browser.awaitText("#overview", "1 down");
        browser.screenshot("network");
      }
    }
  }

  private static void awaitRow(String part, String state) {
    browser.eventually(
        () ->
            assertThat(browser.texts("#network tr:has(.badge." + state + ")"))
                .anyMatch(row -> row.contains(part)));
  }

  private static Child.Result curl(String... arguments) {
    return Child.run(
        Stream.concat(Stream.of("curl", "-sSL"), Stream.of(arguments)).toArray(String[]::new));
  }

  /** One file with the key and the certificate. */
  private static Path selfSigned(String name) {
    Path file = Lab.newFile(".pem");
    Child.run(
            "openssl",
            "req",
            "-x509",
            "-newkey",
            "rsa:2048",
            "-nodes",
            "-subj",
            "/CN=web",
            "-addext",
            "subjectAltName=DNS:" + name,
            "-keyout",
            file.toString(),
            "-out",
            file.toString())
        .ok();
    return file;
  }
}
