package org.sallyport.sipapp.flow.calls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sallyport.sipapp.flow.calls.CallChecks.assertVerdict;
import static org.sallyport.sipapp.flow.calls.CallChecks.releaseReason;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.sallyport.core.policy.MediaComponent.Status;
import org.sallyport.core.policy.MediaComponent.Type;
import org.sallyport.core.policy.PolicyInterface;
import org.sallyport.phone.IncomingCall;
import org.sallyport.phone.OutgoingCall;
import org.sallyport.policy.LabPolicy.Component;
import org.sallyport.policy.LabPolicy.Session;
import org.sallyport.policy.testing.LabFunction;
import org.sallyport.sipapp.lab.Child;
import org.sallyport.sipapp.lab.Deployed;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** The cases that need a policy function which a test can read, silence and steer. */
abstract class LabBearerFlows extends BearerFlows {
  LabFunction function() {
    return ((PacketCore.Imitation) core).function();
  }

  @Test
  void aFailedVideoBearerLeavesTheCallAndAFailedAudioBearerReleasesIt() {
    User alice = handset(lab.newAddress(), ALL);
    User bob = handset(lab.newAddress(), ALL);
    User.Conversation call = alice.call(bob);
    call.outgoing().addVideo();

    assertThat(function().reportFailedAllocation(session(bob), 2)).isTrue();
    assertThat(call.outgoing().update().status()).isEqualTo(200);
    assertThat(function().reportFailedAllocation(session(bob), 1)).isTrue();

    assertThat(releaseReason(alice, call.outgoing()))
        .isEqualTo("SIP;cause=503;text=\"bearer-lost\"");
    call.incoming().awaitEnd();
    awaitBearers(Set.of(), alice, bob);
    assertThat(assertVerdict(alice, call.outgoing(), "bearer-lost"))
        .contains("The callee lost its bearer");
    alice.reach(bob);
  }

  @Deployed
  @Test
  void wiresharkReadsThePolicyRequestsOfATrace() throws IOException {
    User alice = handset(lab.newAddress(), ALL);
    alice.call(handset(lab.newAddress(), ALL)).callerHangsUp();
    awaitBearers(Set.of(), alice);

    Path trace = Files.write(Lab.newFile(".pcapng"), lab.api().trace(alice.impi()));

    assertThat(Child.run("tshark", "-n", "-r", trace.toString(), "-V").ok())
        .contains(core.via() == PolicyInterface.RX ? "Media-Type: AUDIO" : "medComponents")
        .doesNotContain("Malformed");
  }

  @Test
  void aBearerThatIsLostInSetUpCancelsTheCall() {
    User alice = handset(lab.newAddress(), ALL);
    User bob = handset(lab.newAddress(), ALL);
    OutgoingCall call = alice.phone().call(bob.tel());
    IncomingCall ringing = bob.phone().awaitCall();

    function().abort(session(alice));

    Refused.with(call.awaitFinalResponse(), 500, "bearer-lost");
    assertThat(releaseReason(bob, ringing)).startsWith("SIP;cause=503");
    awaitBearers(Set.of(), alice, bob);
  }

  @Test
  void aSessionThatThePolicyFunctionHasForgottenIsOpenedAgain() {
    User alice = handset(lab.newAddress(), ALL);
    User.Conversation call = alice.call(handset(lab.newAddress(), ALL));

    function().policy.forgetSessions();
    call.outgoing().hold();

    assertThat(session(alice).components())
        .extracting(Component::status)
        .containsExactly(Status.ENABLED_UPLINK);
    call.callerHangsUp();
    awaitBearers(Set.of(), alice);
  }

  @Test
  void aCallThatEndsWhileThePolicyFunctionIsAwayIsClosedWhenItIsBack() {
    User alice = handset(lab.newAddress(), ALL);
    User bob = handset(lab.newAddress(), ALL);
    User.Conversation call = alice.call(bob);
    function().close();
    PacketCore.awaitConnected(core.via(), false);

    call.callerHangsUp();
    User.registered().call(User.registered()).callerHangsUp();
    assertThat(core.bearers(alice)).containsExactly(Type.AUDIO);
    function().start();

    PacketCore.awaitConnected(core.via(), true);
    lab.skip(Duration.ofSeconds(10));
    awaitBearers(Set.of(), alice, bob);
  }

  Session session(User user) {
    List<Session> sessions = function().calls(user.phone().address());
    assertThat(sessions).hasSize(1);
    return sessions.get(0);
  }
}
