package org.sallyport.ear.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.sallyport.ear.cluster.Cluster.name;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.sallyport.ear.lab.Machine;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.sipapp.lab.Capture;
import org.sallyport.sipapp.lab.Child;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.Peer;
import org.sallyport.sipapp.lab.User;
import org.sallyport.tls.NodeKeys;

/** The nodes of {@link ClusterIT}, and its tests of whom each link admits. */
abstract class ClusterLinks {
  Cluster cluster;
  Machine a;
  Machine b;
  Machine c;

  /** At the P-CSCFs a and b, and both at the S-CSCF c at first. */
  User alice;

  User bob;

  @BeforeAll
  void start() throws IOException {
    cluster = new Cluster();
    a = cluster.a;
    b = cluster.b;
    c = cluster.c;
    cluster.start(a, b, c);
    alice = cluster.register(a, c);
    bob = cluster.register(b, c);
  }

  @AfterAll
  void stop() {
    cluster.close();
  }

  @Test
  @Order(4)
  void onlyANamedPeerCanClaimIntegrityProtected() throws IOException {
    InetSocketAddress scscf = new InetSocketAddress(c.core(), 6060);
    try (Peer named = new Peer(Machine.TESTS_ON_CORE, 0);
        Peer stranger = new Peer(Cluster.STRANGER, 0);
        Socket stream = new Socket(c.core(), 6060, Cluster.STRANGER, 0)) {
      named.send(claim(named), scscf);
      assertThat(named.next().status()).isEqualTo(200);

      // b has core-udp=false.
      refusedBy(
          b,
          "untrusted-peer",
          () -> named.send(claim(named), new InetSocketAddress(b.core(), 6060)));
      refusedBy(c, "untrusted-peer", () -> stranger.send(claim(stranger), scscf));
      refusedBy(c, "untrusted-peer", () -> stream.getOutputStream().write(claim(stranger).bytes()));

      // A datagram from a's own address is all that a forger could make.
      Path datagram = Files.write(Lab.newFile(".sip"), claim(stranger).bytes());
      refusedBy(
          c,
          "untrusted-peer",
          () ->
              a.runThere("bash", "-c", "cat " + datagram + " >/dev/udp/" + name(c) + "/6060").ok());
    }
    refusedBy(c, "cx-unknown-peer", () -> new Socket(c.core(), 3868, Cluster.STRANGER, 0).close());
  }

  @Test
  @Order(5)
  void aPcscfSpeaksOnlyForItsOwnPhones() throws Exception {
    try (Peer sender = new Peer(Machine.TESTS_ON_CORE, 0)) {
      SipMessage asBob =
          sender
              .request("MESSAGE", alice.tel())
              .plus("Route", Cluster.serviceRoute(bob))
              .plus("P-Asserted-Identity", "<" + bob.sip() + ">");
      Path message = Files.write(Lab.newFile(".sip"), asBob.bytes());

      refusedBy(
          c,
          "untrusted-peer",
          () ->
              b.runThere("bash", "-c", "cat " + message + " >/dev/tcp/" + name(c) + "/6060").ok());
      try (Child fromA = cluster.sendAsNode(a, c, message)) {
        Lab.eventually(
            () -> assertThat(c.api().status().refusals()).containsKey("caller-not-registered"));
        fromA.requireAlive();
      }
      try (Child fromB = cluster.sendAsNode(b, c, message)) {
        assertThat(alice.phone().awaitMessage().header("Call-ID"))
            .isEqualTo(asBob.header("Call-ID"));
        fromB.requireAlive();
      }
    }
  }

  @Test
  @Order(5)
  void noSipAndNoCxPassesBetweenNodesInClear() throws IOException {
    try (Capture core = new Capture("core" + name(c).replaceAll(".*\\.", ""), c.core())) {
      User user = cluster.register(a, c);
      cluster.register(b, b).reach(user);
      String between = "ip.src != 10.51.0.254 && ip.dst != 10.51.0.254 && tcp.len > 0";

      assertThat(core.packets(between + " && tcp.port == 6060")).isNotEmpty();
      assertThat(core.packets(between + " && frame contains \"" + Lab.DOMAIN + "\"")).isEmpty();
    }
    refusedBy(
        c,
        "cx-malformed",
        () -> b.runThere("bash", "-c", "echo 'no TLS at all' >/dev/tcp/" + name(c) + "/3868").ok());
  }

  @Test
  @Order(6)
  void jgroupsAdmitsOnlyANamedNodeThatHasTheKey() throws Exception {
    NodeKeys ours = new NodeKeys(cluster.vaultKey);
    byte[] trusted = ours.trustStore(List.of(c.core()));

    try (SSLSocket named = JgroupsClient.connect(c, ours.keyStore(a.core()), trusted)) {
      // It is admitted, and then dropped without an alert for saying nothing.
      assertThat(named.getInputStream().read()).isEqualTo(-1);
    }
    for (byte[] keys :
        List.of(ours.keyStore(Cluster.STRANGER), new NodeKeys(new byte[32]).keyStore(a.core()))) {
      try (SSLSocket stranger = JgroupsClient.connect(c, keys, trusted)) {
        assertThatThrownBy(() -> stranger.getInputStream().read())
            .isInstanceOf(SSLException.class)
            .hasMessageContaining("fatal alert");
      }
    }
    cluster.awaitView(a, b, c);
  }

  /** A query, as a P-CSCF would send it for alice. */
  private SipMessage claim(Peer sender) {
    String nonce =
        cluster.sql("SELECT nonce FROM registration WHERE impi = '" + alice.impi() + "'");
    return sender
        .request("REGISTER", "sip:" + Lab.DOMAIN)
        .with("To", "<" + alice.sip() + ">")
        .plus("Path", "<sip:" + sender.hostPort() + ";lr>")
        .plus(
            "Authorization",
            ("Digest username=\"%s\", realm=\"%s\", uri=\"sip:%2$s\", nonce=\"%s\", response=\"\","
                    + " integrity-protected=\"yes\"")
                .formatted(alice.impi(), Lab.DOMAIN, nonce));
  }

  private interface Sending {
    void run() throws IOException;
  }

  private static void refusedBy(Machine node, String code, Sending sending) throws IOException {
    long before = node.api().status().refusals().getOrDefault(code, 0L);
    sending.run();
    Lab.eventually(
        () -> assertThat(node.api().status().refusals()).containsEntry(code, before + 1));
  }
}
