package org.sallyport.sipapp.flow.access;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.secagree.Mechanism;
import org.sallyport.core.secagree.SaEnd;
import org.sallyport.core.secagree.Transform;
import org.sallyport.phone.Outcome;
import org.sallyport.phone.RegisterPlan;
import org.sallyport.phone.Registering;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.phone.transaction.Trace;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** Phones that have gone without a de-registration, and those that come after them. */
@LabTest
class PowerLossIT {
  private final Lab lab = Lab.get();
  private final User witness = User.registered();

  /** The cases share one test, so that they wait for their probes together. */
  @Test
  void aSilentPhonesSetMakesWayAndServesAgainUnlessTheNewcomerAuthenticates() {
    User beforeRestart = User.registered();
    User previousSim = User.registered();
    User previousAtAddress = User.registered();
    User outOfCoverage = User.registered();
    SaEnd restartedEnd = switchOff(beforeRestart);
    SaEnd previousEnd = switchOff(previousSim);
    switchOff(previousAtAddress);
    witness.reach(outOfCoverage);
    outOfCoverage.wire().lose(message -> message.method().equals("OPTIONS"));

    User restarted = at(beforeRestart, beforeRestart.sim());
    User nextSim = at(previousSim, lab.newSubscriber());
    User nextAtAddress = at(previousAtAddress, lab.newSubscriber()).register();
    User impostor = at(outOfCoverage, lab.newSubscriber());
    List<CompletableFuture<Outcome>> outcomes =
        List.of(
            restarted.phone().registerAsync(new RegisterPlan().offering(restartedEnd)),
            nextSim.phone().registerAsync(new RegisterPlan().offering(previousEnd)));
    SaEnd taken = outOfCoverage.current().set().ue();
    RegisterPlan sameEnd =
        new RegisterPlan()
            .editing(
                sm1 ->
                    sm1.with(
                        "Security-Client", Mechanism.ipsec(Transform.SHA1_AES, taken).toString()));
    CompletableFuture<Registering> challenged =
        CompletableFuture.supplyAsync(() -> impostor.phone().beginRegistration(sameEnd));
    Lab.eventually(
        () -> {
          lab.skip(Duration.ofMillis(500));
          assertThat(challenged).isDone();
          assertThat(outcomes).allMatch(CompletableFuture::isDone);
        });

    outcomes.forEach(outcome -> outcome.join().orThrow());
    for (User gone : List.of(previousSim, previousAtAddress)) {
      Lab.eventually(
          () -> {
            lab.skip(Duration.ofMillis(500));
            assertThat(gone.sets()).isEmpty();
            assertThat(gone.isRegisteredInHss()).isFalse();
          });
    }
    assertThat(challenged.join().response().status()).isEqualTo(401);
    Refused.with(
        witness.phone().message(outOfCoverage.tel(), "not for the impostor"),
        480,
        "next-hop-unreachable");

    declineChallenge(impostor, challenged.join().response());

    outOfCoverage.awaitSets("current");
    for (User served : List.of(restarted, nextSim, nextAtAddress, outOfCoverage)) {
      witness.reach(served);
      served.reach(witness);
      served.awaitSets("current");
    }
    assertThat(outOfCoverage.current().set().ue()).isEqualTo(taken);
  }

  private static SaEnd switchOff(User user) {
    SaEnd end = user.current().set().ue();
    user.phone().close();
    return end;
  }

  private static User at(User earlier, MadeUpSim sim) {
    return User.of(sim, Addresses.parse(earlier.sets().get(0).ue().address()), config -> config);
  }

  /** As a SIM does that has other keys. */
  private static void declineChallenge(User user, SipMessage challenge) {
    Trace sm1 = user.phone().history().get(0);
    String nonce =
        challenge
            .header("WWW-Authenticate")
            .orElseThrow()
            .replaceFirst(".*(nonce=\"[^\"]+\").*", "$1");
    SipMessage declined =
        sm1.message()
            .without("Via")
            .with("CSeq", "2 REGISTER")
            .with(
                "Authorization",
                "Digest username=\"" + user.impi() + "\"," + nonce + ",response=\"\"");
    Refused.with(user.wire().request(declined, sm1.flow()), 403, "network-rejected");
  }
}
