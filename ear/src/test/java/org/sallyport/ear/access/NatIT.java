package org.sallyport.ear.access;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.sallyport.api.SaListing;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.cli.manage.SasCommand;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.ClientPort;
import org.sallyport.core.net.Transport;
import org.sallyport.core.secagree.SaEnd;
import org.sallyport.core.secagree.Spi;
import org.sallyport.core.secagree.Transform;
import org.sallyport.ear.lab.Nat;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.phone.RegisterPlan;
import org.sallyport.phone.Registering;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.phone.transaction.Trace;
import org.sallyport.sipapp.lab.Capture;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.OpenCore;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** TS 33.203 Annex M, with phones of one private address behind one nftables NAT. */
@LabTest(OpenCore.SETTINGS)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class NatIT {
  private static final InetSocketAddress PCSCF = new InetSocketAddress(Lab.SERVER_V4, 5060);

  private final Lab lab = Lab.get();
  private Nat nat;
  private Nat.Home first;
  private Nat.Home second;
  private String outside;

  @BeforeAll
  void wire() {
    nat = new Nat("access", Lab.SERVER_V4);
    first = nat.newHome();
    second = nat.newHome();
    outside = Addresses.text(nat.address());
  }

  @AfterAll
  void unwire() {
    nat.close();
  }

  @Test
  void twoPhonesWithOnePrivateAddressCallAndAuthenticateAgain() {
    User alice = user(first, config -> config).register();
    User bob = user(second, config -> config.transport(Transport.TCP)).register();
    User direct = User.registered(PhoneConfig::natTraversal);
    alice.subscribe();

    alice.call(bob).calleeHangsUp();
    User.Conversation call = bob.call(alice);
    for (User user : List.of(alice, bob)) {
      user.reauthenticate();
      user.reach(direct);
      direct.reach(user);
    }
    // On UDP, the SUBSCRIBE may still be retransmitted on the old set (TS 33.203 7.4.1a).
    alice.awaitSets("retired", "current");
    bob.awaitSets("current");
    call.callerHangsUp();

    List<SaListing.Row> sets = List.of(alice.sets().get(1), bob.sets().get(0));
    assertThat(sets).extracting(set -> set.ue().address()).containsOnly(outside);
    assertThat(sets).extracting(SaListing.Row::mode).containsOnly("UDP-enc-tun");
    assertThat(sets)
        .extracting(SaListing.Row::natPort)
        .doesNotContainNull()
        .doesNotHaveDuplicates();
    assertThat(direct.sets()).extracting(SaListing.Row::mode).containsExactly("trans");
    assertThat(SasCommand.describe(lab.api().sas(bob.impi())))
        .contains("UDP-enc-tun:" + sets.get(1).natPort());
    assertThat(lab.api().why(bob.impi()).verdict().sentence()).contains("through a NAT");

    bob.phone().deregister().orThrow();
    bob.awaitSets();
    alice.reach(direct);
  }

  @Test
  void wiresharkFindsSipInIpInEspInUdpAndKeepAlives() {
    try (Capture capture = lab.capture().openingNullEsp()) {
      User user =
          user(
                  first,
                  config ->
                      config.transforms(Transform.SHA1_NULL).natTraversal(Duration.ofMillis(100)))
              .register();
      user.reach(user);
      String natPort = "" + user.sets().get(0).natPort();
      SaSet set = user.current().set();

      // Each field has the outer header's value, and then the inner one's.
      assertThat(
              capture.fields(
                  "udpencap && esp && sip.CSeq.method == \"REGISTER\"",
                  "ip.src",
                  "udp.srcport",
                  "udp.dstport",
                  "sip.Via.sent-by.address"))
          .containsOnly(
              String.join(
                  "\t",
                  outside + "," + outside,
                  natPort + "," + set.ue().portC(),
                  "4500," + set.pcscf().portS(),
                  outside),
              String.join(
                  "\t",
                  "10.45.0.1,10.45.0.1",
                  "4500," + set.pcscf().portC(),
                  natPort + "," + set.ue().portS(),
                  outside));
      assertThat(
              capture.packets(
                  "ip.addr == "
                      + outside
                      + " && (ip.proto == 50 || (sip && !esp && !(udp.port == 5060)))"))
          .isEmpty();
      Lab.eventually(
          () ->
              assertThat(capture.fields("udpencap.nat_keepalive", "udp.srcport", "udp.dstport"))
                  .contains(natPort + "\t4500"));
      user.phone().close();
    }
  }

  @Test
  void aPhoneThatPicksItsNeighboursPortsIsRefusedAndPicksOthers() {
    User holder = user(first, config -> config).register();
    User late = user(second, config -> config);
    SaEnd same =
        new SaEnd(
            new Spi(7001),
            new Spi(7002),
            new ClientPort(7001),
            holder.current().set().ue().portS());

    Registering procedure = late.phone().beginRegistration(new RegisterPlan().offering(same));

    assertThat(Refused.with(procedure.response(), 400, "nat-clash")).contains("301 ");
    assertThat(late.assertVerdict("nat-clash")).contains(outside, "port " + same.portS());
    assertThat(late.sets()).isEmpty();
    procedure.complete().orThrow();
    assertThat(late.current().set().ue().portS()).isNotEqualTo(same.portS());
    late.reach(holder);
    holder.reach(late);
  }

  @Test
  void aPhoneThatOffersNoTunnelIsDroppedAndWhySaysSo() {
    MadeUpSim sim = lab.newSubscriber();
    User user =
        new User(sim, first.phones().create(sim.phone(Nat.PRIVATE, PCSCF).automatic(false)));

    Refused.silently("nat-without-tunnel", () -> user.phone().beginRegistration());

    assertThat(user.assertVerdict("nat-without-tunnel")).contains("192.168.1.2", outside);
    assertThat(user.sets()).isEmpty();
    assertThat(user.phone().history()).allMatch(Trace::isSent);
    user.phone().close();
  }

  @Test
  void aTunnelThatNeverArrivesNamesItsPort() {
    User user = user(first, config -> config);

    SipMessage challenge = user.phone().beginRegistration().response();

    assertThat(challenge.values("Security-Server"))
        .isNotEmpty()
        .allMatch(entry -> entry.contains("mod=UDP-enc-tun"));
    assertThat(user.sets().get(0).natPort()).isNull();
    assertThat(user.assertVerdict("no-tunnel-arrived")).contains("4500");
  }

  /** The library's phone has port 4500 of that home, so the command takes another. */
  @Test
  void theCommandCrossesTheNat() throws IOException {
    User callee = user(second, config -> config).register();

    String said = command(lab.newSubscriber(), "--message=" + callee.tel(), "--text=hello");

    assertThat(said).contains("UDP-enc-tun, with the public address " + outside);
    assertThat(callee.phone().awaitMessage().body()).isEqualTo("hello");
  }

  @Test
  void theCommandSendsAndTakesSms() throws IOException {
    User other = User.registered(PhoneConfig::sms);
    MadeUpSim sim = lab.newSubscriber();
    other.phone().sendSms(sim.msisdn().toString(), "waiting for you", false);
    CompletableFuture<?> answered =
        CompletableFuture.runAsync(() -> other.phone().awaitCall().answer());

    // The call keeps it registered until its message has come.
    String said =
        command(
            sim,
            "--sms=" + other.sim().msisdn(),
            "--text=hello",
            "--call=" + other.tel(),
            "--duration=5");

    answered.join();
    assertThat(said).contains("SMS from " + other.sim().msisdn() + ": waiting for you");
    assertThat(other.phone().awaitSms().text()).isEqualTo("hello");
  }

  /** Runs sallyport phone behind the NAT, and gives its output. */
  private String command(MadeUpSim sim, String... options) throws IOException {
    Path sims = Files.writeString(Lab.newFile(".csv"), MadeUpSim.file(List.of(sim)));
    Stream<String> common =
        Stream.of(
            "phone",
            "--pcscf=10.45.0.1",
            "--nat",
            "--imsi=" + sim.imsi().digits(),
            "--subscribers=" + sims);
    return second.sallyport(Stream.concat(common, Stream.of(options)).toArray(String[]::new)).ok();
  }

  private User user(Nat.Home home, UnaryOperator<PhoneConfig> change) {
    return home.user(lab.newSubscriber(), PCSCF, change);
  }
}
