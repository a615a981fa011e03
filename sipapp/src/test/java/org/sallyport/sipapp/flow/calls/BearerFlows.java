package org.sallyport.sipapp.flow.calls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sallyport.sipapp.flow.calls.CallChecks.assertVerdict;
import static org.sallyport.sipapp.flow.calls.CallChecks.ended;
import static org.sallyport.sipapp.flow.calls.CallChecks.releaseReason;

import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.sallyport.api.Why;
import org.sallyport.core.policy.MediaComponent.Type;
import org.sallyport.core.policy.PolicyInterface;
import org.sallyport.phone.IncomingCall;
import org.sallyport.phone.OutgoingCall;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** What holds with each policy function. Open5GS and its imitations must all pass. */
@LabTest(PacketCore.SETTINGS)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class BearerFlows {
  static final Set<Type> ALL = Set.of(Type.AUDIO, Type.VIDEO);

  final Lab lab = Lab.get();
  PacketCore core;

  abstract PacketCore start() throws IOException;

  @BeforeAll
  void connect() throws IOException {
    core = start();
    PacketCore.awaitConnected(core.via(), true);
  }

  @AfterEach
  void undoChanges() {
    lab.undoChanges();
  }

  @AfterAll
  void disconnect() {
    if (core != null) {
      core.close();
      PacketCore.awaitConnected(core.via(), false);
    }
  }

  @Test
  void handsetsRingOnceTheyHaveTheirBearersAndGiveThemBackAtTheEnd() {
    User alice = handset(lab.newAddress(), ALL);
    User bob = handset(lab.newAddress(), ALL);

    User.Conversation call = alice.call(bob);

    awaitBearers(Set.of(Type.AUDIO), alice, bob);
    assertThat(call.outgoing().hold().body()).contains("a=recvonly");
    assertThat(call.outgoing().resume().status()).isEqualTo(200);
    assertThat(call.incoming().addVideo().body()).contains("m=video 11");
    awaitBearers(ALL, alice, bob);
    assertThat(call.outgoing().dropVideo().body()).contains("m=video 0");
    call.calleeHangsUp();
    awaitBearers(Set.of(), alice, bob);
    assertVerdict(alice, call.outgoing(), "call-completed");
    org.sallyport.api.Call record = ended(bob, call.incoming()).call();
    assertThat(List.of(record.caller().bearer(), record.callee().bearer())).containsOnly("granted");
    assertThat(lab.api().why(alice.impi()).events())
        .filteredOn(event -> event.kind().equals("to-policy"))
        .extracting(Why.Event::detail)
        .contains("signalling", "audio", "audio, video");
  }

  @Test
  void onIpv6Too() {
    User alice = handset(lab.newAddress6(), ALL);
    User bob = handset(lab.newAddress6(), ALL);

    User.Conversation call = alice.call(bob);

    awaitBearers(Set.of(Type.AUDIO), alice, bob);
    call.callerHangsUp();
    awaitBearers(Set.of(), alice, bob);
  }

  @Test
  void aCallThatIsCancelledOrRefusedGivesItsBearersBack() {
    User alice = handset(lab.newAddress(), ALL);
    User bob = handset(lab.newAddress(), ALL);

    OutgoingCall cancelled = alice.phone().call(bob.tel());
    bob.phone().awaitCall();
    awaitBearers(Set.of(Type.AUDIO), alice, bob);
    assertThat(cancelled.cancel().status()).isEqualTo(487);
    awaitBearers(Set.of(), alice, bob);

    OutgoingCall refused = alice.phone().call(bob.tel());
    bob.phone().awaitCall().reject(603);
    assertThat(refused.awaitFinalResponse().status()).isEqualTo(603);
    awaitBearers(Set.of(), alice, bob);
  }

  @Test
  void whyNamesTheMissingPccRuleBehindA580() {
    User alice = handset(lab.newAddress(), ALL);
    User bob =
        attached(
            lab.newAddress(), Set.of(), config -> config.preconditions(() -> false, Duration.ZERO));

    OutgoingCall call = alice.phone().call(bob.tel());

    assertThat(call.awaitFinalResponse().status()).isEqualTo(580);
    assertThat(assertVerdict(alice, call, "precondition-failure"))
        .contains(
            "The callee got no bearer",
            core.via() == PolicyInterface.RX ? "5063" : "403",
            "lacks a PCC rule for QCI 1");
    assertThat(lab.api().why(bob.impi()).verdict().code()).isEqualTo("registered");
    awaitBearers(Set.of(), alice);
  }

  @Test
  void aCallWithoutABearerGoesOnOrFailsAsTheSettingSays() {
    User alice = attached(lab.newAddress(), ALL, config -> config);
    User stranger = User.registered();

    User.Conversation call = stranger.call(alice);
    call.callerHangsUp();
    assertThat(assertVerdict(stranger, call.outgoing(), "no-media-bearer"))
        .contains("hung up", core.via() == PolicyInterface.RX ? "5065" : "404");

    lab.change("without-bearer=fail");
    OutgoingCall failed = stranger.phone().call(alice.tel());
    IncomingCall answered = alice.phone().awaitCall();
    answered.sendAnswer();
    Refused.with(failed.awaitFinalResponse(), 500, "no-media-bearer");
    answered.awaitEnd();
    awaitBearers(Set.of(), alice);
    assertThat(ended(stranger, failed).call().answered()).isEmpty();
  }

  @Test
  void aPhoneWhoseConnectionEndsLosesItsCallItsRegistrationAndItsSas() {
    User alice = handset(lab.newAddress(), ALL);
    User bob = handset(lab.newAddress(), ALL);
    User.Conversation call = alice.call(bob);

    core.detach(alice);

    assertThat(releaseReason(bob, call.incoming())).startsWith("SIP;cause=");
    alice.awaitSets();
    Lab.eventually(() -> assertThat(alice.isRegisteredInHss()).isFalse());
    alice.assertVerdict("signalling-path-lost");
    awaitBearers(Set.of(), bob);
  }

  /** It rings, and lets the other ring, only once it has a bearer. */
  User handset(InetAddress address, Set<Type> rules) {
    AtomicReference<BooleanSupplier> hasBearer = new AtomicReference<>();
    User user =
        attached(
            address,
            rules,
            config ->
                config
                    .preconditions(() -> hasBearer.get().getAsBoolean(), Lab.PATIENCE)
                    .sessionExpires(Duration.ofSeconds(1800))
                    .acceptVideo());
    hasBearer.set(() -> core.bearers(user).contains(Type.AUDIO));
    return user;
  }

  User attached(InetAddress address, Set<Type> rules, UnaryOperator<PhoneConfig> change) {
    User user = User.of(lab.newSubscriber(), address, change);
    core.attach(user, rules);
    user.register();
    Lab.eventually(
        () ->
            assertThat(lab.api().why(user.impi()).events())
                .anyMatch(
                    event ->
                        event.detail().equals("result 2001") && event.text().equals("AAA")
                            || event.text().equals("201 (POST)")));
    return user;
  }

  void awaitBearers(Set<Type> wanted, User... users) {
    Lab.eventually(() -> assertThat(Stream.of(users).map(core::bearers)).containsOnly(wanted));
  }
}
