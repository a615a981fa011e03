package org.sallyport.sipapp.flow.calls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sallyport.sipapp.flow.calls.CallChecks.assertVerdict;
import static org.sallyport.sipapp.flow.calls.CallChecks.releaseReason;

import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.policy.MediaComponent.Status;
import org.sallyport.core.policy.MediaComponent.Type;
import org.sallyport.core.policy.PolicyInterface;
import org.sallyport.phone.IncomingCall;
import org.sallyport.phone.OutgoingCall;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.phone.transaction.Trace;
import org.sallyport.policy.LabPolicy.Component;
import org.sallyport.policy.LabPolicy.Session;
import org.sallyport.sipapp.lab.Deployed;
import org.sallyport.sipapp.lab.ExternalNode;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.OpenCore;
import org.sallyport.sipapp.lab.User;

/** Against our imitation of a PCRF, with the cases in which the interface plays no part. */
class RxBearerIT extends LabBearerFlows {
  @Override
  PacketCore start() {
    return new PacketCore.Imitation(PolicyInterface.RX);
  }

  @Test
  void anAnswerWaitsForItsBearerAndIsNotOvertaken() {
    User alice = plain();
    try (ExternalNode trunk = trunk()) {
      OutgoingCall call = alice.phone().call("tel:+33123");
      SipMessage invite = trunk.next("INVITE");
      CompletableFuture<Boolean> pause = function().pause();

      trunk.send(answer(trunk, invite, 183, "first", 7000));
      trunk.send(
          trunk.response(invite, 180).with("To", invite.header("To").orElseThrow() + ";tag=first"));
      trunk.send(
          trunk.socket.stamped(
              trunk
                  .asCallee("UPDATE", invite)
                  .with("From", invite.header("To").orElseThrow() + ";tag=first")));
      alice.reach(alice);
      assertThat(received(alice, call)).containsExactly("100");
      pause.complete(true);

      Lab.eventually(
          () -> assertThat(received(alice, call)).containsExactly("100", "183", "180", "UPDATE"));
      assertThat(core.bearers(alice)).containsExactly(Type.AUDIO);
      trunk.send(trunk.response(invite, 486));
      awaitBearers(Set.of(), alice);
    }
  }

  @Test
  void eachEarlyDialogAddsItsFlowsAndTheAnswerKeepsTheWinners() {
    User alice = plain();
    try (ExternalNode trunk = trunk()) {
      OutgoingCall call = alice.phone().call("tel:+33123");
      SipMessage invite = trunk.next("INVITE");

      trunk.send(answer(trunk, invite, 183, "first", 7000));
      trunk.send(answer(trunk, invite, 183, "second", 8000));
      trunk.send(answer(trunk, invite, 200, "first", 7000));
      call.awaitAnswer();

      assertThat(function().granted)
          .filteredOn(session -> session.id().equals(session(alice).id()))
          .extracting(
              session ->
                  session.severalDialogues()
                      + " "
                      + session.components().get(0).filters().get(1).replaceAll(".* ", ""))
          .containsExactly("false 7000", "true 8000", "false 7000");
    }
  }

  @Test
  void anInviteWithoutAnOfferGetsItsBearerFromTheAckOrThePrack() {
    User alice = plain();
    User bob = plain();
    for (boolean reliably : List.of(false, true)) {
      OutgoingCall call = alice.phone().callWithoutOffer(bob.tel());
      IncomingCall incoming = bob.phone().awaitCall();

      SipMessage answer = reliably ? incoming.ringReliably() : incoming.answer();

      assertThat(answer.body()).contains("m=audio");
      assertThat(List.of(core.bearers(alice), core.bearers(bob))).containsOnly(Set.of(Type.AUDIO));
      call.hangUp();
      awaitBearers(Set.of(), alice, bob);
    }
  }

  @Test
  void holdChangesTheStatusAndARefusedReinviteUndoesItsEarlyAnswer() {
    User alice = plain();
    try (ExternalNode trunk = trunk()) {
      OutgoingCall call = alice.phone().call("tel:+33123");
      trunk.send(answer(trunk, trunk.next("INVITE"), 200, "outsider", 7000));
      trunk.next("ACK");

      CompletableFuture<SipMessage> hold = CompletableFuture.supplyAsync(call::hold);
      SipMessage reinvite = trunk.next("INVITE");
      trunk.send(answer(trunk, reinvite, 183, "", 7000));
      Lab.eventually(() -> assertThat(audio(alice).status()).isEqualTo(Status.ENABLED_UPLINK));
      trunk.send(trunk.response(reinvite, 488));

      assertThat(hold.join().status()).isEqualTo(488);
      Lab.eventually(() -> assertThat(audio(alice).status()).isEqualTo(Status.ENABLED));
    }
  }

  @Test
  void aPhoneGetsNothingForAnotherAddressAndNoMoreThanTheLimit() {
    User alice = plain();
    User bob = plain();
    String own = Addresses.text(alice.phone().address());
    editSdp(alice, sdp -> sdp.replace("b=AS:80", "b=AS:900000"));
    User.Conversation greedy = alice.call(bob);
    assertThat(List.of(audio(alice).uplink(), audio(alice).downlink())).containsOnly(256_000L);
    greedy.callerHangsUp();
    awaitBearers(Set.of(), alice);

    Map<String, UnaryOperator<String>> faults =
        Map.of(
            "which is not its address", sdp -> sdp.replace(own, "10.46.250.1"),
            "malformed bandwidth", sdp -> sdp.replace("b=AS:80", "b=AS:-1"),
            "more than 16 m-lines", sdp -> sdp + "m=text 0 RTP/AVP 1\r\n".repeat(16));
    faults.forEach(
        (why, edit) -> {
          editSdp(alice, edit);
          User.Conversation call = alice.call(bob);
          assertThat(core.bearers(alice)).isEmpty();
          assertThat(call.incoming().invite().body()).isEqualTo(call.outgoing().invite().body());
          call.callerHangsUp();
          assertThat(assertVerdict(alice, call.outgoing(), "no-media-bearer")).contains(why);
        });
  }

  @Test
  void aSubscriberWithoutARuleForVideoStillGetsItsAudioBearer() {
    User alice = attached(lab.newAddress(), Set.of(Type.AUDIO), config -> config);
    User bob = attached(lab.newAddress(), ALL, PhoneConfig::acceptVideo);
    editSdp(alice, sdp -> sdp + "m=video 11 RTP/AVP 99\r\n");

    User.Conversation call = alice.call(bob);

    assertThat(List.of(core.bearers(alice), core.bearers(bob)))
        .containsExactly(Set.of(Type.AUDIO), ALL);
    call.callerHangsUp();
    assertThat(assertVerdict(alice, call.outgoing(), "no-media-bearer"))
        .contains("no video", "QCI 2");
  }

  @Test
  void aRefusedSessionIsNotAskedForAgain() {
    User alice = attached(lab.newAddress(), Set.of(), PhoneConfig::preconditions);
    int before = function().refused.get();

    User.Conversation call = alice.call(plain());
    call.outgoing().hold();
    call.outgoing().resume();

    assertThat(function().refused).hasValue(before + 1);
  }

  @Test
  void aSilentPolicyFunctionStopsNeitherARegistrationNorAnEmergencyCall() {
    lab.change("without-bearer=fail");
    User alice = User.fresh();
    core.attach(alice, ALL);
    CompletableFuture<Boolean> pause = function().pause();
    try (ExternalNode ecscf = new ExternalNode(OpenCore.PEER, OpenCore.E_CSCF_PORT)) {
      OutgoingCall call = alice.register().phone().call("tel:112");
      ecscf.socket.send(
          answer(ecscf, ecscf.next("INVITE"), 200, "psap", 7000),
          new InetSocketAddress(OpenCore.CORE, 5070));

      call.awaitAnswer();

      assertThat(lab.api().why(alice.impi()).lastCall().verdict().sentence())
          .contains("did not answer within 3 s");
    } finally {
      pause.complete(true);
    }
    Lab.eventually(
        () -> assertThat(function().granted).extracting(Session::serviceUrn).contains("sos"));
    awaitBearers(Set.of(), alice);
  }

  @Test
  void theEndOfARegistrationClosesItsSession() {
    User alice = plain();
    assertThat(function().policy.sessionsAt(alice.phone().address())).hasSize(1);
    alice.reauthenticate();
    assertThat(function().policy.sessionsAt(alice.phone().address())).hasSize(1);

    alice.phone().deregister().orThrow();

    Lab.eventually(
        () -> assertThat(function().policy.sessionsAt(alice.phone().address())).isEmpty());
  }

  @Deployed
  @Test
  void afterARedeploymentACallIsStillListedReleasedAndRecordedAndItsBearerGivenBack() {
    User alice = handset(lab.newAddress(), ALL);
    User bob = handset(lab.newAddress(), ALL);
    User carol = handset(lab.newAddress(), ALL);
    User.Conversation call = alice.call(bob);
    call.incoming().update();
    carol.phone().call(bob.tel());
    bob.phone().awaitCall();

    lab.redeploy();

    PacketCore.awaitConnected(core.via(), true);
    awaitBearers(Set.of(), carol);
    assertThat(CallChecks.inProgress(bob))
        .extracting(it -> it.caller().impi())
        .containsExactly(alice.impi());
    assertThat(core.bearers(alice)).containsExactly(Type.AUDIO);
    core.detach(alice);
    assertThat(releaseReason(bob, call.incoming())).startsWith("SIP;cause=");
    awaitBearers(Set.of(), alice, bob);
    alice.awaitSets();
    assertThat(CallChecks.ended(bob, call.incoming()).call().endedBy()).isEqualTo("network");
  }

  private User plain() {
    return attached(lab.newAddress(), ALL, config -> config);
  }

  private Component audio(User user) {
    return session(user).components().get(0);
  }

  private ExternalNode trunk() {
    ExternalNode trunk = new ExternalNode(lab.newAddress());
    lab.change("routes=+=" + trunk.uri());
    return trunk;
  }

  private static void editSdp(User user, UnaryOperator<String> edit) {
    user.wire()
        .edit(
            message ->
                message.isRequest("INVITE")
                    ? message.withBody("application/sdp", edit.apply(message.body()))
                    : message);
  }

  private static SipMessage answer(
      ExternalNode node, SipMessage invite, int status, String tag, int port) {
    String sdp =
        "v=0\r\no=- 1 1 IN IP4 192.0.2.9\r\ns=-\r\nc=IN IP4 192.0.2.9\r\nt=0 0\r\nm=audio %d RTP/AVP 0\r\n";
    return node.response(invite, status)
        .with("To", invite.header("To").orElseThrow() + (tag.isEmpty() ? "" : ";tag=" + tag))
        .withBody("application/sdp", sdp.formatted(port));
  }

  private static List<String> received(User user, OutgoingCall call) {
    return user.phone().history().stream()
        .filter(trace -> trace.kind() == Trace.Kind.RECEIVED && !trace.isRetransmission())
        .map(Trace::message)
        .filter(message -> message.callId().equals(call.invite().callId()))
        .map(message -> message.isRequest() ? message.method() : "" + message.status())
        .toList();
  }
}
