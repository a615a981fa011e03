package org.sallyport.sipapp.flow.overload;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.sallyport.core.net.Transport;
import org.sallyport.phone.HeldRequest;
import org.sallyport.phone.Outcome;
import org.sallyport.phone.RegisterPlan;
import org.sallyport.phone.io.Flow;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** Everybody registers at once. {@code sallyport bench overload} measures the same. */
@LabTest
class StormIT {
  private final Lab lab = Lab.get();

  @AfterEach
  void restoreSettings() {
    lab.undoChanges();
  }

  @Test
  void eachPhoneIsRegisteredOrToldWhenToComeBackAndCallsGoOn() {
    User alice = User.registered();
    User bob = User.registered();
    List<User> crowd = User.many(600);
    lab.change("max-registering=2");
    long before = lab.refusals("registration-storm");

    List<CompletableFuture<Outcome>> attempts =
        crowd.stream().map(user -> user.phone().registerAsync(new RegisterPlan())).toList();
    alice.call(bob).calleeHangsUp();
    bob.phone().register().orThrow();

    List<Outcome> outcomes = attempts.stream().map(CompletableFuture::join).toList();
    List<Outcome> refused = outcomes.stream().filter(outcome -> !outcome.succeeded()).toList();
    assertThat(refused)
        .hasSizeBetween(100, crowd.size() - 1)
        .allSatisfy(outcome -> Refused.with(outcome, 503, "registration-storm"));
    assertThat(refused.stream().map(StormIT::retryAfter).distinct())
        .hasSizeGreaterThan(15)
        .allMatch(seconds -> seconds >= 5 && seconds <= 300);
    assertThat(lab.refusals("registration-storm") - before).isGreaterThanOrEqualTo(refused.size());

    User late = crowd.get(outcomes.indexOf(refused.get(0)));
    late.assertVerdict("registration-storm");
    late.awaitSets();
    late.register().reach(alice);
  }

  @Test
  void aPhoneWithTooManyOpenRequestsIsRefusedAndNobodyElse() {
    User busy = User.registered();
    User slow = User.registered();
    slow.wire().holdBack(request -> request.isRequest("MESSAGE"));
    Flow flow = busy.wire().current(Transport.UDP);
    List<HeldRequest> open = new ArrayList<>();
    for (int i = 0; i < 64; i++) {
      busy.wire().send(busy.wire().newRequest("MESSAGE", slow.tel(), flow), flow);
      open.add(slow.wire().awaitHeld());
    }

    SipMessage refusal = busy.phone().message(busy.tel(), "one too many");
    Refused.with(refusal, 503, "too-many-transactions");
    assertThat(refusal.header("Retry-After")).isPresent();
    User.registered().reach(busy);

    open.forEach(HeldRequest::proceed);
    busy.wire().await(response -> response.isResponse(200, "MESSAGE"));
    busy.reach(busy);
  }

  private static long retryAfter(Outcome outcome) {
    return outcome.response().orElseThrow().number("Retry-After").orElseThrow();
  }
}
