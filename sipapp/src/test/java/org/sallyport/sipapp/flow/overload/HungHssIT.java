package org.sallyport.sipapp.flow.overload;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.sallyport.cx.testing.Open5gsLike;
import org.sallyport.cx.testing.ScriptedHss;
import org.sallyport.phone.Outcome;
import org.sallyport.phone.RegisterPlan;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.OpenCore;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** An HSS that keeps its connection and answers the watchdog, but no Cx request. */
@LabTest("hss=aaa://10.44.0.2:3868")
class HungHssIT {
  private final Lab lab = Lab.get();

  @AfterEach
  void restoreSettings() {
    lab.undoChanges();
    awaitReady(false);
  }

  @Test
  void itIsNamedInPlaceOfAStormAndTheServerIsNotReadyUntilItAnswers() throws IOException {
    try (ScriptedHss hss =
        new ScriptedHss(new InetSocketAddress(OpenCore.PEER, 3868), new Open5gsLike())) {
      awaitReady(true);
      lab.change("max-registering=2");
      List<User> crowd =
          Stream.generate(
                  () -> User.of(lab.unknownSubscriber(), lab.newAddress(), config -> config))
              .limit(8)
              .toList();
      // So that no time goes on loading classes between the first REGISTER and its UAR.
      Refused.with(crowd.get(0).phone().register(), 403, "unknown-subscriber");
      hss.ignore(ScriptedHss.UAR);
      hss.ignore(ScriptedHss.LIR);

      List<CompletableFuture<Outcome>> attempts =
          crowd.stream().map(user -> user.phone().registerAsync(new RegisterPlan())).toList();

      attempts.forEach(attempt -> Refused.with(attempt.join(), 503, "hss-unreachable"));
      assertThat(hss.requests(ScriptedHss.UAR)).as("the others only queued").hasSize(3);
      awaitReady(false);

      hss.clearScripts();
      awaitReady(true);
    }
  }

  private void awaitReady(boolean ready) {
    Lab.eventually(() -> assertThat(lab.api().status().ready()).isEqualTo(ready));
  }
}
