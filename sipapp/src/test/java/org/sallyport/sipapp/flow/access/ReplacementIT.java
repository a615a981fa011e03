package org.sallyport.sipapp.flow.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.net.InetAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.sallyport.api.SaListing;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.ClientPort;
import org.sallyport.core.net.Transport;
import org.sallyport.core.secagree.Mechanism;
import org.sallyport.core.secagree.SaEnd;
import org.sallyport.core.secagree.Spi;
import org.sallyport.core.secagree.Transform;
import org.sallyport.phone.HeldRequest;
import org.sallyport.phone.IncomingCall;
import org.sallyport.phone.OutgoingCall;
import org.sallyport.phone.RegisterPlan;
import org.sallyport.phone.Registering;
import org.sallyport.phone.access.SaRow;
import org.sallyport.phone.access.SaState;
import org.sallyport.phone.io.Flow;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.phone.transaction.Trace;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** How SA sets replace one another (TS 33.203 7.4.2a, 7.5). */
@LabTest
class ReplacementIT {
  private static final Predicate<SipMessage> MESSAGE = message -> message.isRequest("MESSAGE");

  private final Lab lab = Lab.get();
  private final User other = User.registered();

  @AfterEach
  void undoChanges() {
    lab.undoChanges();
  }

  @Test
  void aSecondChallengeHasNewSpisAndPortPcAndTheOldSetServesMeanwhile() {
    User user = User.registered();
    Registering procedure = user.beginReauthentication();

    user.awaitSets("current", "temporary");
    SaListing.End old = user.sets().get(0).pcscf();
    SaListing.End next = user.sets().get(1).pcscf();
    assertThat(next.portS()).isEqualTo(old.portS());
    assertThat(next.portC()).isNotEqualTo(old.portC());
    assertThat(List.of(old.spiC(), old.spiS(), next.spiC(), next.spiS())).doesNotHaveDuplicates();
    assertThat(user.setOf(message -> message.status() == 401)).isEqualTo(1);
    user.reach(user);
    assertThat(user.setOf(MESSAGE)).isEqualTo(1);

    procedure.complete().orThrow();
    assertThat(user.setOf(message -> message.isResponse(200, "REGISTER"))).isEqualTo(2);
  }

  @Test
  void newSasCarryNothingButTheAnswer() {
    User user = User.registered();
    user.beginReauthentication().prepareAnswer();
    Flow early = user.phone().sa(SaState.TEMPORARY).clientFlow(Transport.UDP);

    Refused.silently(
        "wrong-sa",
        () -> user.wire().send(user.wire().newRequest("MESSAGE", other.tel(), early), early));

    user.reach(other);
  }

  @Test
  void theAnswerOnTheOldSasIsDiscarded() {
    User user = User.registered();
    Registering procedure = user.beginReauthentication();
    SipMessage sm7 = procedure.prepareAnswer();
    Flow old = user.current().clientFlow(Transport.UDP);

    Refused.silently("wrong-sa", () -> user.wire().send(user.wire().stamped(sm7, old), old));

    user.awaitSets("current", "temporary");
    procedure.complete().orThrow();
  }

  @ParameterizedTest
  @EnumSource(names = {"UDP", "TCP"})
  void theOldSetStaysInUseUntilThePhoneUsesTheNew(Transport transport) {
    User user = User.registered(config -> config.transport(transport));
    user.reauthenticate();
    user.awaitSets("old", "current");

    user.wire().holdBack(MESSAGE);
    CompletableFuture<SipMessage> sent =
        CompletableFuture.supplyAsync(() -> other.phone().message(user.tel(), "old"));
    HeldRequest held = user.wire().awaitHeld();
    assertThat(user.setOf(MESSAGE)).isEqualTo(1);
    user.wire().holdBack(message -> false);

    user.reach(user);
    assertThat(user.setOf(MESSAGE)).isEqualTo(2);

    // The first MESSAGE is pending, and holds its own SAs.
    user.awaitSets("retired", "current");
    held.respond(200);
    assertThat(sent.join().status()).isEqualTo(200);
    user.awaitSets("current");
  }

  @Test
  void aPendingInviteFinishesOnItsOwnSasWhichStartNothingNew() {
    User user = User.registered();
    SaRow first = user.current();
    OutgoingCall call = user.phone().call(other.tel());
    IncomingCall incoming = other.phone().awaitCall();
    user.reauthenticate();
    user.reach(user);
    user.awaitSets("retired", "current");

    Flow old = first.clientFlow(Transport.UDP);
    Refused.silently(
        "wrong-sa",
        () -> user.wire().send(user.wire().newRequest("MESSAGE", other.tel(), old), old));
    incoming.answer();
    call.awaitAnswer();

    assertThat(user.setOf(message -> message.isResponse(200, "INVITE"))).isEqualTo(1);
    user.awaitSets("current");
    new User.Conversation(call, incoming).calleeHangsUp();
    assertThat(user.setOf(message -> message.isRequest("BYE"))).isEqualTo(2);
  }

  @Test
  void aRequestCanBeRetransmittedOnItsOldSasAndIsDeliveredOnce() {
    User user = User.registered();
    Flow old = user.current().clientFlow(Transport.UDP);
    SipMessage message =
        user.wire()
            .stamped(
                user.wire().newRequest("MESSAGE", other.tel(), old).withBody("text/plain", "once"),
                old);
    Predicate<SipMessage> ok =
        response -> response.status() == 200 && response.callId().equals(message.callId());
    user.wire().send(message, old);
    user.wire().await(ok);
    assertThat(other.phone().awaitMessage().body()).isEqualTo("once");
    user.wire().keep(user.current());
    user.reauthenticate();
    user.reach(user);

    lab.skip(Duration.ofSeconds(120));
    await().during(Duration.ofSeconds(2)).until(() -> user.sets().size() == 2);
    user.wire().send(message, old);

    assertThat(user.wire().await(ok).sa().map(SaRow::number)).contains(1);
    user.reach(other);
  }

  @Test
  void aRetransmissionKeepsThePortOfItsSet() {
    User user = User.registered();
    SaRow first = user.current();
    user.wire().holdBack(message -> message.body().equals("again"));
    CompletableFuture<SipMessage> sent =
        CompletableFuture.supplyAsync(() -> other.phone().message(user.tel(), "again"));
    HeldRequest held = user.wire().awaitHeld();
    user.reauthenticate();
    user.reach(other);
    int before = user.phone().history().size();

    Lab.eventually(
        () ->
            assertThat(
                    user.phone().history().stream()
                        .skip(before)
                        .filter(trace -> trace.message().body().equals("again")))
                .extracting(Trace::flow)
                .containsOnly(first.serverFlow(Transport.UDP)));
    held.respond(200);
    assertThat(sent.join().status()).isEqualTo(200);
  }

  @Test
  void afterAnUnprotectedSm1TheOldSasGoWithSm12() {
    User user = User.registered();

    user.phone().register(new RegisterPlan().unprotected()).orThrow();

    assertThat(user.sets())
        .singleElement()
        .matches(set -> set.pcscf().spiS() == user.current().set().pcscf().spiS().value());
    other.reach(user);
  }

  @Test
  void aPhoneThatMissedSm12StartsAgainOnTheOldSetAndNeverHasOverThree() {
    User user = User.registered();
    SaRow first = user.current();
    user.reauthenticate();
    SipMessage sm1 =
        user.phone().history().stream()
            .map(Trace::message)
            .filter(it -> it.isRequest("REGISTER"))
            .toList()
            .get(2);

    for (int port = 20_000; port < 20_004; port++) {
      String offer =
          Mechanism.ipsec(
                  Transform.SHA1_AES,
                  new SaEnd(
                      new Spi(port),
                      new Spi(port + 100),
                      new ClientPort(port),
                      first.set().ue().portS()))
              .toString();
      SipMessage again =
          sm1.without("Via").with("CSeq", port + " REGISTER").with("Security-Client", offer);

      assertThat(user.wire().request(again, first.clientFlow(Transport.UDP)).status())
          .isEqualTo(401);
      user.awaitSets("old", "current", "temporary");
    }
  }

  @Test
  void lifetimesExtendAndNeverShrink() {
    lab.change("max-expires=600000");
    User user = User.registered(config -> config.expiry(Duration.ofHours(1)));
    Instant first = expiry(user);
    assertThat(first).isAfter(user.phone().registration().orElseThrow().expires());

    user.phone().register(new RegisterPlan().expiry(Duration.ofHours(5))).orThrow();
    Instant extended = expiry(user);
    assertThat(extended).isAfterOrEqualTo(first.plus(Duration.ofHours(4)));

    user.phone().register(new RegisterPlan().expiry(Duration.ofMinutes(5))).orThrow();
    assertThat(expiry(user)).isEqualTo(extended);
    user.reauthenticate();
    assertThat(expiry(user)).isEqualTo(extended);
  }

  @Test
  void ofThreeQuickRegistrationsTheLastFromANewAddressWins() {
    User user = User.registered();
    user.reauthenticate();
    InetAddress moved = lab.newAddress();

    user.phone().changeAddress(moved).orThrow();

    assertThat(user.sets())
        .singleElement()
        .matches(set -> set.ue().address().equals(Addresses.text(moved)));
    user.awaitSets("current");
    other.call(user).calleeHangsUp();
  }

  private static Instant expiry(User user) {
    List<SaListing.Row> sets = user.sets();
    return Instant.parse(sets.get(sets.size() - 1).expires());
  }
}
