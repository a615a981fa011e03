package org.sallyport.ear.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Transport;
import org.sallyport.phone.Outcome;
import org.sallyport.phone.Registering;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.ServerLog;
import org.sallyport.sipapp.lab.User;

/** Other programs change the server's network while it runs. */
@LabTest
class HostIT {
  private static final Duration LIMIT = Duration.ofSeconds(5);

  private final Lab lab = Lab.get();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      ip rule del fwmark 0x5a110000; ip -6 rule del fwmark 0x5a110000 | the IPv6 routing rule
      ip link set sallyport0 down; ip link set sallyport0 up          | the IPv6 route into
      ip link del sallyport0                                          | the device sallyport0
      """)
  void registeredPhonesAreServedAgainWithinFiveSeconds(String change, String named) {
    User alice = User.registered();
    User bob = onIpv6AndTcp();
    ServerLog log = lab.log();

    sh(change);

    await().atMost(LIMIT).until(() -> log.text().contains(named));
    log.awaitLine("WARN", "Put back", named);
    alice.reach(bob);
    bob.reach(alice);
    Lab.eventually(() -> assertThat(lab.api().status().ready()).isTrue());
  }

  @Test
  void theServerIsNotReadyWhileAListenAddressIsGone() {
    String address = Addresses.text(Lab.SERVER_V4_SECOND);
    String fault = "The address " + address + " is gone from this host.";
    User user = User.registered();
    ServerLog log = lab.log();

    sh("ip address del " + address + "/24 dev access");
    try {
      await().atMost(LIMIT).until(() -> !lab.api().status().ready());
      assertThat(lab.api().status().hostFaults()).containsExactly(fault);
      assertThat(user.assertVerdict("host-fault")).contains(fault);
      log.awaitLine("WARN", fault);
    } finally {
      sh("ip address add " + address + "/24 dev access");
    }

    await().atMost(LIMIT).until(() -> lab.api().status().ready());
  }

  @Test
  void theManualsFirewallServesPhonesAndWhyNamesOneThatAcceptsOnlyEsp() {
    String rules =
        Lab.read(Lab.ROOT.resolve("docs/network.md"))
            .replaceFirst("(?s).*```nft\n(.*?)```.*", "$1");
    try {
      load(rules.replaceFirst(".*\"decrypted\"", ""));
      User blocked = User.fresh();
      Registering challenged = blocked.phone().beginRegistration();
      CompletableFuture<Outcome> outcome = CompletableFuture.supplyAsync(challenged::complete);
      Lab.eventually(
          () ->
              assertThat(blocked.assertVerdict("challenge-unanswered"))
                  .contains("firewall", "6100")
                  .doesNotContain("CK", "IK", "key"));

      load(rules);

      outcome.join().orThrow();
      User bob = onIpv6AndTcp();
      User carol = User.of(lab.newSubscriber(), lab.newAddress6(), config -> config).register();
      bob.call(blocked).calleeHangsUp();
      blocked.reach(bob);
      assertThat(carol.phone().message(blocked.tel(), "x".repeat(2000)).status()).isEqualTo(200);
    } finally {
      sh("nft delete table inet host");
    }
  }

  /** Replaces the table, and lets the lab's own management through. */
  private void load(String rules) {
    String script =
        "table inet host\ndelete table inet host\n"
            + rules
            + "insert rule inet host input iifname manage accept\n"
            + "insert rule inet host output oifname manage accept\n";
    lab.startOnServer(List.of("nft", "-f", "-"), script).finish().ok();
  }

  private User onIpv6AndTcp() {
    return User.of(
            lab.newSubscriber(), lab.newAddress6(), config -> config.transport(Transport.TCP))
        .register();
  }

  private void sh(String script) {
    lab.onServer("sh", "-ec", script).ok();
  }
}
