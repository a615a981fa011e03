package org.sallyport.ear.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.ClientPort;
import org.sallyport.core.net.ServerPort;
import org.sallyport.core.net.Transport;
import org.sallyport.core.secagree.SaEnd;
import org.sallyport.core.secagree.Spi;
import org.sallyport.core.secagree.Transform;
import org.sallyport.ear.lab.Nat;
import org.sallyport.ear.lab.OwnServer;
import org.sallyport.ear.restart.Recording;
import org.sallyport.phone.Outcome;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.phone.Phones;
import org.sallyport.phone.RegisterPlan;
import org.sallyport.sipapp.lab.Capture;
import org.sallyport.sipapp.lab.Child;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** {@code sallyport run} on a kernel that has ESP, against phones on user-space ESP. */
@OwnServer
@Order(1) // The longest classes start first, so that none is left to run alone at the end.
class GuestServerIT {
  private static final InetSocketAddress V4 =
      new InetSocketAddress(Addresses.parse("10.48.0.2"), 5060);
  private static final InetSocketAddress V6 =
      new InetSocketAddress(Addresses.parse("2001:db8:48::2"), 5060);
  private static final Duration SLOW = Duration.ofSeconds(4);

  /**
   * The SA that it adds first is not Sallyport's, and stands in the way of one of them. While the
   * server is dead, the kernel loses the SAs to one phone, as it would lose all in a reboot. Later
   * it loses them again, and all policies, while the server runs.
   */
  private static final String SCRIPT =
      """
      ip xfrm state add src 10.48.0.2 dst "$3" proto esp spi 4712 mode transport auth sha1 0x01 enc cipher_null ''
      run=(./sallyport run --data /tmp/data --listen 10.48.0.2 --listen 2001:db8:48::2 --set nat-traversal=true)
      "${run[@]}" --subscribers "$1" &
      until [ -e "$2.kill" ]; do kill -0 $!; sleep 0.2; done
      echo "The kernel holds $(ip xfrm state | grep -c ^src) SAs"
      for imsi in 00101000000000{3,4,5}; do ./sallyport why $imsi --data /tmp/data | grep ^Verdict; done

      kill -KILL $(grep -ls "^PPid:.$!$" /proc/[0-9]*/status | cut -d/ -f3)
      wait $! || echo "After the kill it holds $(ip xfrm state | grep -c ^src) SAs"
      ip xfrm state deleteall dst "$4"
      "${run[@]}" > >(sed -u 's/is ready/is back/') &
      until [ -e "$2.flush" ]; do kill -0 $!; sleep 0.2; done
      ip xfrm policy flush
      ip xfrm state deleteall dst "$4"
      until [ -e "$2.done" ]; do kill -0 $!; sleep 0.2; done
      install -D /tmp/data/log/security.log "$2.log/security.log" # To where internal errors are looked for.
      echo "In the end it holds $(ip xfrm state | grep -c ^src) SAs"
      echo "The stranger has $(ip xfrm state list spi 4712 | grep -c ^src)"
      """;

  private final Lab lab = Lab.get();

  @Test
  void phonesCallARefusedSaIsRolledBackAndLiveSasOutliveAKill() throws IOException {
    List<MadeUpSim> sims = IntStream.rangeClosed(1, 7).mapToObj(MadeUpSim::numbered).toList();
    Path file = Files.writeString(Lab.newFile(".csv"), MadeUpSim.file(sims));
    Path signal = Lab.newFile(".signal");
    InetAddress lost = lab.newAddress();
    InetAddress blocked = lab.newAddress();

    try (Child guest = start(file, signal, blocked, lost);
        Phones phones = new Phones(lab.ipsec())) {
      guest.awaitOutput("Sallyport is ready");
      Recording recording = new Recording(new Capture("tap48", V4.getAddress()));
      User alice =
          new User(sims.get(0), phones.create(slow(sims.get(0), lab.newAddress(), V4))).register();
      User bob =
          new User(
                  sims.get(1),
                  phones.create(slow(sims.get(1), lab.newAddress6(), V6).transport(Transport.TCP)))
              .register();
      User.Conversation call = alice.call(bob);
      bob.phone().register(new RegisterPlan().unprotected()).orThrow();
      // A phone that starts anew has lost its calls (TS 24.229 5.4.1.2.2).
      call.outgoing().awaitEnd();
      alice.call(bob).callerHangsUp();
      User carol = new User(sims.get(5), phones.create(slow(sims.get(5), lost, V4))).register();
      carol.subscribe();
      alice.reach(bob);
      bob.reach(alice);
      Nat nat = new Nat("tap48", V4.getAddress());
      User dave =
          nat.newHome()
              .user(sims.get(6), V4, config -> config.t1(SLOW).patience(Duration.ofMinutes(2)))
              .register();
      dave.reach(bob);
      leaveThreeUnregistered(phones, sims, blocked);

      Files.createFile(Path.of(signal + ".kill"));
      guest.awaitOutput("Sallyport is back");

      carol.phone().awaitAutomaticRegistration().orThrow();
      // Were a recorded MESSAGE acted on, it would be the next that Bob gets.
      recording.replay(alice.phone().address(), V4.getAddress());
      carol.reach(alice);
      alice.reach(bob);
      bob.reach(carol);
      alice.reach(dave);
      dave.reach(alice);
      nat.close();
      recording.assertNothingRepeats(
          List.of(V4.getAddress(), V6.getAddress()),
          List.of(alice.phone().address(), bob.phone().address(), lost));
      recording.capture().close();

      carol.subscribe();
      Files.createFile(Path.of(signal + ".flush"));
      carol.phone().awaitAutomaticRegistration().orThrow();
      carol.reach(bob);
      alice.reach(carol);
      Files.createFile(Path.of(signal + ".done"));
      assertThat(guest.finish().ok())
          .as("six sets and the stranger; why, of three phones; and then no temporary set")
          .containsSubsequence(
              "The kernel holds 25 SAs",
              "(backend-refused)",
              "(no-esp-arrived)",
              "(esp-integrity-failed)",
              "After the kill it holds 25 SAs",
              "In the end it holds 17 SAs",
              "The stranger has 1");
    }
  }

  private static Child start(Path sims, Path signal, InetAddress blocked, InetAddress lost) {
    List<String> arguments =
        List.of(sims.toString(), signal.toString(), Addresses.text(blocked), Addresses.text(lost));
    return Child.start(Guest.command(48, SCRIPT, arguments), "").slow();
  }

  private static PhoneConfig slow(MadeUpSim sim, InetAddress address, InetSocketAddress pcscf) {
    return sim.phone(address, pcscf).t1(SLOW).patience(Duration.ofMinutes(2));
  }

  /** The first is refused. The others leave a temporary set each, which a kill makes an orphan. */
  private void leaveThreeUnregistered(Phones phones, List<MadeUpSim> sims, InetAddress blocked) {

    // spi_uc is in the last SA to be written, so three must be taken back.
    SaEnd end = new SaEnd(new Spi(4712), new Spi(4711), new ClientPort(7001), new ServerPort(7002));
    Outcome refused =
        phones
            .create(sims.get(2).phone(blocked, V4).t1(SLOW))
            .register(new RegisterPlan().offering(end));
    assertThat(Refused.with(refused, 503, "backend-refused")).contains("4712");
    assertThat(refused.response().orElseThrow().header("Security-Server")).isEmpty();
    assertThat(refused.response().orElseThrow().header("Retry-After")).isPresent();

    phones.create(sims.get(3).phone(lab.newAddress(), V4).t1(SLOW)).beginRegistration().response();
    PhoneConfig mistaken = sims.get(4).phone(lab.newAddress(), V4).t1(SLOW);
    User user = new User(sims.get(4), phones.create(mistaken.transforms(Transform.SHA1_NULL)));
    user.phone().beginRegistration().prepareAnswer();
    user.sendEspUnder(Transform.SHA2_NULL);
  }
}
