package org.sallyport.sipapp.flow.calls;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.sallyport.api.Status;
import org.sallyport.core.policy.MediaComponent.Type;
import org.sallyport.core.policy.PolicyInterface;
import org.sallyport.phone.IncomingCall;
import org.sallyport.phone.OutgoingCall;
import org.sallyport.policy.testing.LabFunction;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.User;

/** Many calls end in every way while the policy functions restart, and nothing is left of them. */
@LabTest(PacketCore.SETTINGS)
class CallChurnIT {
  private static final int CALLS = Integer.getInteger("calls", 60);
  private static final int PAIRS = 4;
  private static final int ENDINGS = 10;

  private final Lab lab = Lab.get();
  private final List<PacketCore.Imitation> cores =
      Stream.of(PolicyInterface.values()).map(PacketCore.Imitation::new).toList();

  @AfterEach
  void disconnect() {
    cores.forEach(PacketCore::close);
    cores.forEach(core -> PacketCore.awaitConnected(core.via(), false));
  }

  @Test
  @Timeout(value = 2, unit = TimeUnit.HOURS) // Each step has a limit of its own.
  void noDialogAndNoPolicySessionIsLeft() {
    cores.forEach(core -> PacketCore.awaitConnected(core.via(), true));
    Status.Calls before = lab.api().status().calls();
    Instant start = Instant.now();
    List<User> users = User.many(2 * PAIRS);
    for (int i = 0; i < users.size(); i++) {
      cores.get(i % 2).attach(users.get(i), Set.of(Type.AUDIO));
      users.get(i).register();
    }

    for (int third = 0; third < 3; third++) {
      List<User.Conversation> across = third == 0 ? List.of() : restartDuring(users);
      across.forEach(User.Conversation::callerHangsUp);
      IntStream.range(0, PAIRS)
          .mapToObj(
              pair ->
                  CompletableFuture.runAsync(
                      () -> churn(users.get(2 * pair), users.get(2 * pair + 1), pair),
                      work -> new Thread(work).start()))
          .toList()
          .forEach(CompletableFuture::join);
    }
    users.forEach(user -> user.phone().deregister().orThrow());

    lab.skip(Duration.ofSeconds(20));
    Lab.eventually(
        () -> {
          Status.Calls after = lab.api().status().calls();
          assertThat(after.inProgress()).isLessThanOrEqualTo(before.inProgress());
          assertThat(after.legs()).isLessThanOrEqualTo(before.legs());
          assertThat(after.policySessions()).isLessThanOrEqualTo(before.policySessions());
          assertThat(users).allMatch(user -> CallChecks.inProgress(user).isEmpty());
          assertThat(cores).allMatch(core -> core.function().policy.size() == 0);
        });
    assertThat(lab.api().callRecords(start, ""))
        .extracting(org.sallyport.api.Call::cause)
        .contains(
            "hung-up", "cancelled", "failed", "operator", "bearer-lost", "registration-ended");
  }

  /** Gives calls whose sessions the policy functions have forgotten. */
  private List<User.Conversation> restartDuring(List<User> users) {
    List<User.Conversation> calls =
        List.of(users.get(0).call(users.get(1)), users.get(3).call(users.get(2)));
    for (PacketCore.Imitation core : cores) {
      core.close();
      PacketCore.awaitConnected(core.via(), false);
      core.function().policy.forgetSessions();
      core.function().start();
    }
    cores.forEach(core -> PacketCore.awaitConnected(core.via(), true));
    return calls;
  }

  private void churn(User caller, User callee, int pair) {
    int count = (CALLS + 3 * PAIRS - 1) / (3 * PAIRS);
    for (int i = 0; i < count; i++) {
      int ending = (pair * count + i) % ENDINGS;
      OutgoingCall outgoing = caller.phone().call(callee.tel());
      IncomingCall incoming = callee.phone().awaitCall();
      incoming.ringReliably();
      if (ending >= 3) {
        incoming.answer();
      }
      switch (ending) {
        case 0 -> outgoing.cancel();
        case 1 -> incoming.reject(486);
        case 2, 3 -> lab.api().endCalls(caller.impi());
        case 4 -> outgoing.hangUp();
        case 5 -> incoming.hangUp();
        case 6 -> loseBearer(cores.get(0).function(), caller);
        case 7 -> loseBearer(cores.get(1).function(), callee);
        case 8 -> {
          callee.phone().deregister().orThrow();
          outgoing.awaitEnd();
          callee.register();
        }
        default -> {
          outgoing.hold();
          outgoing.hangUp();
        }
      }
      outgoing.awaitEnd();
      if (ending != 8) {
        incoming.awaitEnd();
      }
    }
  }

  /** The last call's session may not be closed yet. */
  private static void loseBearer(LabFunction function, User user) {
    function.calls(user.phone().address()).forEach(function::abort);
  }
}
