package org.sallyport.sipapp.flow.calls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;
import static org.sallyport.sipapp.flow.calls.CallChecks.assertVerdict;
import static org.sallyport.sipapp.flow.calls.CallChecks.ended;
import static org.sallyport.sipapp.flow.calls.CallChecks.inProgress;
import static org.sallyport.sipapp.flow.calls.CallChecks.releaseReason;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sallyport.api.Call;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Transport;
import org.sallyport.phone.IncomingCall;
import org.sallyport.phone.OutgoingCall;
import org.sallyport.phone.io.Flow;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.sipapp.lab.Deployed;
import org.sallyport.sipapp.lab.ExternalNode;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.OpenCore;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** The P-CSCF lists calls, releases them and records them, also without a policy function. */
@LabTest(OpenCore.SETTINGS)
class CallTableIT {
  private final Lab lab = Lab.get();
  private final User alice = User.registered();
  private final User bob = User.registered();

  @AfterEach
  void undoChanges() {
    lab.undoChanges();
  }

  @Test
  void aCallIsListedWhileItLastsAndThenRecorded() {
    OutgoingCall call = alice.phone().call(bob.sip());
    IncomingCall incoming = bob.phone().awaitCall();
    assertThat(inProgress(bob)).extracting(Call::state).containsExactly("setup");
    incoming.ring();
    call.awaitRinging();
    assertThat(inProgress(alice)).extracting(Call::state).containsExactly("ringing");
    incoming.answer();
    assertThat(inProgress(alice)).extracting(Call::state).containsExactly("answered");
    assertThat(lab.api().why(bob.impi()).lastCall().verdict().code()).isEqualTo("call-in-progress");

    incoming.hangUp();

    Call record = ended(alice, call).call();
    assertThat(inProgress(alice)).isEmpty();
    assertThat(
            List.of(
                record.caller().identity(),
                record.dialled(),
                record.callee().impi(),
                record.endedBy(),
                record.cause(),
                record.callee().bearer()))
        .containsExactly(alice.tel(), bob.sip(), bob.impi(), "callee", "hung-up", "none");
    assertThat(record.status()).isEqualTo(200);
    assertThat(lab.api().callRecords(Instant.parse(record.ended()), "")).contains(record);
    assertThat(lab.api().callRecords(Instant.parse(record.ended()), record.id()))
        .doesNotContain(record);
    Refused.with(
        alice.wire().request(call.nextRequest("UPDATE"), alice.wire().current(Transport.UDP)),
        481,
        "call-ended");
  }

  @Test
  void theOperatorEndsACallAndItsLaterRequestsGet481() {
    User.Conversation call = alice.call(bob);
    call.incoming().update();
    call.outgoing().reinvite();

    assertThat(lab.api().endCalls(bob.sim().msisdn().toString())).hasSize(1);

    assertThat(List.of(releaseReason(alice, call.outgoing()), releaseReason(bob, call.incoming())))
        .containsOnly("SIP;cause=480;text=\"released-by-operator\"");
    Refused.with(call.outgoing().update(), 481, "call-ended");
    Refused.with(call.outgoing().hangUp(), 481, "call-ended");
    Refused.with(call.incoming().reinvite(), 481, "call-ended");
    assertThat(ended(bob, call.incoming()).call().cause()).isEqualTo("operator");
  }

  @Test
  void aRingingCallIsReleasedWithCancel() {
    OutgoingCall call = alice.phone().call(bob.tel());
    IncomingCall ringing = bob.phone().awaitCall();

    lab.api().endCalls(inProgress(alice).get(0).id());

    Refused.with(call.awaitFinalResponse(), 480, "released-by-operator");
    assertThat(releaseReason(bob, ringing)).contains("released-by-operator");
  }

  @Test
  void anAnswerThatCrossesTheReleaseIsAcknowledgedAndEnded() {
    try (ExternalNode trunk = new ExternalNode(lab.newAddress())) {
      lab.change("routes=+=" + trunk.uri());
      OutgoingCall call = alice.phone().call("tel:+33123");
      SipMessage invite = trunk.answer("INVITE", 180);
      call.awaitRinging();
      lab.api().endCalls(alice.impi());
      trunk.answer("CANCEL", 200);

      trunk.send(trunk.response(invite, 200));

      trunk.next("ACK");
      assertThat(trunk.answer("BYE", 200).cseq()).isEqualTo(invite.cseq() + 1);
      assertThat(alice.phone().history())
          .noneMatch(trace -> trace.message().isResponse(200, "INVITE"));
      assertThat(ended(alice, call).call().nextHop()).isEqualTo(trunk.uri());
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "deregisters",
        "is deregistered",
        "is removed",
        "is barred",
        "moves",
        "starts anew"
      })
  void theOtherPartyGetsAByeWhenOne(String event) {
    User.Conversation call = alice.call(bob);

    switch (event) {
      case "deregisters" -> bob.phone().deregister().orThrow();
      case "is deregistered" -> lab.api().deregister(bob.impi());
      case "is removed" -> lab.api().removeSubscriber(bob.impi());
      case "is barred" -> lab.api().setBarred(bob.impi(), true);
      case "moves" -> bob.phone().changeAddress(lab.newAddress()).orThrow();
      default -> User.of(bob.sim(), bob.phone().address(), config -> config).register();
    }

    assertThat(releaseReason(alice, call.outgoing())).contains("party-deregistered");
    assertThat(assertVerdict(alice, call.outgoing(), "party-deregistered"))
        .contains("callee's registration");
  }

  @Test
  void theOtherPartyGetsAByeWhenARegistrationExpires() {
    lab.change("min-expires=1");
    User brief = User.registered(config -> config.expiry(Duration.ofSeconds(3)));
    User.Conversation call = brief.call(bob);

    lab.skip(Duration.ofSeconds(3));

    assertThat(releaseReason(bob, call.incoming())).contains("party-deregistered");
  }

  @Test
  void aCallOutlivesAuthenticationsOfBothParties() {
    OutgoingCall call = alice.phone().call(bob.tel());
    IncomingCall incoming = bob.phone().awaitCall();
    bob.reauthenticate();
    incoming.answer();
    alice.reauthenticate();

    assertThat(call.update().status()).isEqualTo(200);
    assertThat(inProgress(alice)).hasSize(1);
  }

  @Test
  void aBarredSubscriberKeepsItsKeysAndItsEmergencyCall() {
    try (ExternalNode ecscf = new ExternalNode(OpenCore.PEER, OpenCore.E_CSCF_PORT)) {
      InetSocketAddress pcscf = new InetSocketAddress(OpenCore.CORE, 5070);
      OutgoingCall emergency = alice.phone().call("tel:112");
      SipMessage invite = ecscf.next("INVITE");
      ecscf.socket.send(ecscf.response(invite, 200), pcscf);
      ecscf.next("ACK");
      User.Conversation ordinary = alice.call(bob);

      lab.api().setBarred(alice.impi(), true);

      ordinary.incoming().awaitEnd();
      Refused.with(
          User.of(alice.sim(), lab.newAddress(), config -> config).phone().register(),
          403,
          "hss-refused");
      assertThat(alice.assertVerdict("barred")).contains("unbar");
      Refused.silently("wrong-sa", () -> alice.phone().call(bob.tel()));
      lab.skip(Duration.ofSeconds(60));
      assertThat(inProgress(alice))
          .extracting(Call::destination)
          .containsExactly("urn:service:sos");
      CompletableFuture<SipMessage> refresh = CompletableFuture.supplyAsync(emergency::update);
      ecscf.socket.send(ecscf.response(ecscf.next("UPDATE"), 200), pcscf);
      assertThat(refresh.join().status()).isEqualTo(200);
      ecscf.socket.send(ecscf.socket.stamped(ecscf.asCallee("BYE", invite)), pcscf);
      assertThat(emergency.awaitEnd()).contains("hung up");
      alice.awaitSets();
    }
    lab.api().setBarred(alice.impi(), false);
    User.of(alice.sim(), lab.newAddress(), config -> config).register().reach(bob);
  }

  @Test
  void aCallEndsAtTheLongestDuration() {
    User.Conversation call = alice.call(bob);

    lab.change("max-call-duration=1");

    assertThat(releaseReason(bob, call.incoming())).contains("call-too-long");
    call.outgoing().awaitEnd();
    assertVerdict(alice, call.outgoing(), "call-too-long");
  }

  @Test
  void sessionTimersAreAskedForShortenedAndCompleted() {
    lab.change("session-expires=600");
    User timed = User.registered(config -> config.sessionExpires(Duration.ofSeconds(1800)));
    User hasty = User.registered(config -> config.sessionExpires(Duration.ofSeconds(60)));

    User.Conversation call = timed.call(bob);

    assertThat(call.incoming().invite().header("Session-Expires")).contains("600");
    SipMessage ok = call.outgoing().awaitAnswer();
    assertThat(ok.header("Session-Expires")).contains("600;refresher=uac");
    assertThat(ok.values("Require")).containsExactly("timer");
    assertThat(alice.call(timed).outgoing().awaitAnswer().header("Session-Expires"))
        .contains("600;refresher=uas");
    assertThat(alice.call(bob).outgoing().awaitAnswer().header("Session-Expires")).isEmpty();
    SipMessage tooSmall = hasty.phone().call(bob.tel()).awaitFinalResponse();
    Refused.with(tooSmall, 422, "session-interval-too-small");
    assertThat(tooSmall.header("Min-SE")).contains("90");
  }

  @Test
  void aSessionThatNobodyRefreshesIsReleased() {
    assumeFalse(lab.server().isDeployed(), "skipped: it needs a clock that a test can move");
    User timed = User.registered(config -> config.sessionExpires(Duration.ofSeconds(100)));
    User.Conversation call = timed.call(bob);
    User.Conversation untimed = alice.call(bob);
    lab.skip(Duration.ofSeconds(60));
    assertThat(call.outgoing().update().status()).isEqualTo(200);
    lab.skip(Duration.ofSeconds(60));
    assertThat(inProgress(timed)).hasSize(1);

    lab.skip(Duration.ofSeconds(41));

    assertThat(releaseReason(bob, call.incoming())).contains("session-expired");
    assertVerdict(timed, call.outgoing(), "session-expired");
    untimed.callerHangsUp();
  }

  @Test
  void aPartyThatHasLostTheDialogEndsTheCall() {
    User.Conversation call = alice.call(bob);
    bob.wire().holdBack(message -> message.isRequest("UPDATE"));
    CompletableFuture<SipMessage> update = CompletableFuture.supplyAsync(call.outgoing()::update);

    bob.wire().awaitHeld().respond(481);

    assertThat(update.join().status()).isEqualTo(481);
    assertThat(ended(alice, call.outgoing()).call().cause()).isEqualTo("dialog-lost");
  }

  @Test
  void callsPastTheLimitAreRefusedButNoEmergencyCall() {
    alice.call(bob);
    lab.change("max-calls=1");

    Refused.with(alice.phone().call(bob.tel()).awaitFinalResponse(), 486, "too-many-calls");

    try (ExternalNode ecscf = new ExternalNode(OpenCore.PEER, OpenCore.E_CSCF_PORT)) {
      OutgoingCall emergency = alice.phone().call("tel:112");
      ecscf.socket.send(
          ecscf.response(ecscf.next("INVITE"), 486), new InetSocketAddress(OpenCore.CORE, 5070));
      assertThat(emergency.awaitFinalResponse().header("Warning")).isEmpty();
    }
  }

  @Test
  void whyTellsWhoRefusedACallAndWhoNeverAnswered() {
    OutgoingCall unknown = alice.phone().call("tel:+33123");
    assertThat(assertVerdict(alice, unknown, "unknown-callee"))
        .contains("dialled tel:+33123", "The network refused it with 404");

    OutgoingCall busy = alice.phone().call(bob.tel());
    bob.phone().awaitCall().reject(486);
    assertThat(assertVerdict(bob, busy, "call-refused")).contains("The callee answered 486 (busy)");

    OutgoingCall unanswered = alice.phone().call(bob.tel());
    bob.phone().awaitCall().ring();
    unanswered.awaitRinging();
    Flow clear = bob.wire().clear(Transport.UDP);
    Refused.silently(
        "unprotected-message",
        () ->
            bob.wire()
                .send(
                    bob.wire().stamped(bob.wire().newRequest("MESSAGE", alice.tel(), clear), clear),
                    clear));
    unanswered.cancel();
    assertThat(assertVerdict(alice, unanswered, "call-unanswered"))
        .contains("rang and never answered", "Meanwhile, at the callee, unprotected-message");
    assertThat(lab.api().why(alice.impi()).verdict().code()).isEqualTo("registered");
  }

  @Deployed
  @Test
  void thePhoneCommandCallsAsAHandsetDoes() throws IOException {
    User callee = User.registered(config -> config.preconditions().acceptVideo());
    MadeUpSim sim = lab.newSubscriber();
    Path sims = Files.writeString(Lab.newFile(".csv"), MadeUpSim.file(List.of(sim)));

    CompletableFuture<SipMessage> answered =
        CompletableFuture.supplyAsync(() -> callee.phone().awaitCall().answer());
    String ladder =
        lab.sallyport(
                "phone",
                "--pcscf=" + Addresses.text(Lab.SERVER_V4),
                "--local=" + Addresses.text(lab.newAddress()),
                "--imsi=" + sim.imsi().digits(),
                "--subscribers=" + sims,
                "--call=" + callee.tel(),
                "--hold",
                "--video")
            .ok();

    assertThat(answered).isCompleted();
    assertThat(ladder)
        .containsSubsequence("INVITE", "183", "PRACK", "UPDATE", "was answered", "INVITE", "BYE");
    assertThat(callee.phone().history())
        .map(trace -> trace.message().body())
        .anyMatch(sdp -> sdp.contains("m=video") && sdp.contains("a=sendonly"));
  }

  @Deployed
  @Test
  void theCommandsListEndAndExportCalls() {
    User.Conversation call = alice.call(bob);
    String id = inProgress(alice).get(0).id();

    assertThat(lab.sallyport("calls", "list").ok())
        .containsPattern(Pattern.quote(alice.tel()) + " .* answered .*" + id);
    assertThat(lab.sallyport("calls", "end", id, "--json").ok())
        .contains("\"dialled\": \"" + bob.tel());

    ended(alice, call.outgoing());
    assertThat(lab.sallyport("calls", "records", "--since", "5m", "--csv").ok())
        .startsWith("id,started,")
        .containsPattern(id + ",.*,200,network,operator,");
    assertThat(lab.sallyport("why", alice.impi()).ok())
        .contains("Verdict (registered)", "(released-by-operator): " + alice.tel());
    assertThat(lab.sallyport("subscribers", "bar", bob.tel()).ok()).contains("is barred");
  }
}
