package org.sallyport.sipapp.flow.access;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.sallyport.api.SaListing;
import org.sallyport.core.net.Transport;
import org.sallyport.core.secagree.Transform;
import org.sallyport.phone.Outcome;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.phone.RegisterPlan;
import org.sallyport.phone.Registering;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** The error cases of TS 33.203 7.3, and the SAs that 7.4.2a sends each failure under. */
@LabTest
class SetUpErrorsIT {
  private static final int CLEAR = 0;

  @Test
  void aWrongResponseAfterAClearSm1IsToldOnTheNewSasWhichThenGo() {
    User user = User.fresh();

    Refused.with(user.phone().beginRegistration().answerWrongly(), 403, "wrong-response");

    assertThat(user.setOf(message -> message.status() == 403)).isEqualTo(1);
    user.awaitSets();
  }

  @ParameterizedTest
  @EnumSource(names = {"UDP", "TCP"})
  void aWrongResponseAfterAProtectedSm1IsToldOnTheOldSas(Transport transport) {
    User user = User.registered(config -> config.transport(transport));

    Refused.with(user.beginReauthentication().answerWrongly(), 403, "wrong-response");

    assertThat(user.setOf(message -> message.status() == 403)).isEqualTo(1);
    user.awaitSets("current");
    user.reach(user);
  }

  @Test
  void aRejectedNetworkIsReportedOnTheOldSasAndTheNewOnesGo() {
    User user = User.registered();

    Refused.with(user.beginReauthentication().rejectNetwork(), 403, "network-rejected");

    assertThat(user.setOf(message -> message.status() == 403)).isEqualTo(1);
    assertThat(user.sets()).extracting(SaListing.Row::state).containsExactly("current");
    user.reach(user);
  }

  @Test
  void aNewChallengeEndsTheIncompleteOne() {
    User user = User.fresh();
    user.phone().beginRegistration().response();
    SaListing.Row first = user.sets().get(0);

    user.phone().beginRegistration().response();

    user.awaitSets("temporary");
    assertThat(user.sets().get(0).pcscf().spiS()).isNotEqualTo(first.pcscf().spiS());
  }

  @Test
  void anUnacceptableProposalIsRefusedWithBothLists() {
    User user = User.fresh(config -> config.transforms(Transform.MD5_NULL));
    Outcome outcome = user.phone().register();

    assertThat(Refused.with(outcome, 494, "no-common-algorithm"))
        .contains("hmac-md5-96/null", "hmac-sha-1-96/aes-cbc", "legacy-algorithms=true");
    assertThat(outcome.response().orElseThrow().header("Security-Server").orElseThrow())
        .doesNotContain("spi");
    assertThat(user.sets()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "spi-c=[0-9]+, spi-c=4294967296, spi-c is not a number",
    "port-s=[0-9]+, port-s=0, port-s is not a number",
    ";port-c=[0-9]+, '', has no port-c",
    ";alg=, ;;=, Security-Client is malformed"
  })
  void aMalformedOfferIsNamed(String part, String replacement, String sentence) {
    User user = User.fresh();
    RegisterPlan plan =
        new RegisterPlan()
            .editing(sm1 -> sm1.edit("Security-Client", it -> it.replaceAll(part, replacement)));

    assertThat(Refused.with(user.phone().register(plan), 400, "malformed-security-header"))
        .contains(sentence);
    assertThat(user.sets()).isEmpty();
  }

  @Test
  void aFailedConsistencyCheckAfterAClearSm1IsToldInClear() {
    User user = User.fresh();
    Registering procedure = user.phone().beginRegistration();
    List<String> sent = procedure.response().values("Security-Server");

    SipMessage refusal = procedure.answer(sm7 -> sm7.with("Security-Verify", sent.get(0)));

    Refused.with(refusal, 494, "security-verify-mismatch");
    assertThat(refusal.values("Security-Server")).isEqualTo(sent);
    assertThat(user.setOf(message -> message.status() == 494)).isEqualTo(CLEAR);
    user.awaitSets();
  }

  @Test
  void aFailedConsistencyCheckAfterAProtectedSm1IsToldOnTheOldSas() {
    User user = User.registered();

    Refused.with(
        user.beginReauthentication().answer(sm7 -> sm7.without("Security-Verify")),
        494,
        "security-verify-mismatch");

    assertThat(user.setOf(message -> message.status() == 494)).isEqualTo(1);
    user.awaitSets("current");
  }

  @Test
  void anOfferThatWasShortenedOnItsWayComesToLight() {
    User user = User.fresh();
    AtomicReference<List<String>> whole = new AtomicReference<>();
    RegisterPlan weakened =
        new RegisterPlan()
            .editing(
                sm1 -> {
                  whole.set(sm1.values("Security-Client"));
                  return sm1.with(
                      "Security-Client", whole.get().get(Transform.SHA1_NULL.ordinal()));
                });

    Refused.with(
        user.phone()
            .beginRegistration(weakened)
            .answer(sm7 -> sm7.with("Security-Client", String.join(",", whole.get()))),
        494,
        "security-client-mismatch");
  }

  @Test
  void theListsAreComparedAsValuesNotAsText() {
    UnaryOperator<String> respelt =
        entry -> {
          List<String> parts = new ArrayList<>(List.of(entry.split(";")));
          Collections.sort(parts.subList(1, parts.size()));
          return String.join(" ; ", parts).toUpperCase(Locale.ROOT);
        };
    SipMessage answer =
        User.fresh()
            .phone()
            .beginRegistration()
            .answer(
                sm7 -> {
                  SipMessage changed = sm7;
                  for (String header : List.of("Security-Verify", "Security-Client")) {
                    changed =
                        changed
                            .without(header)
                            .plus(header, sm7.values(header).stream().map(respelt).toList());
                  }
                  return changed;
                });

    assertThat(answer.status()).isEqualTo(200);
  }

  @Test
  void theNewSasCannotRefreshAnEarlierRegistration() {
    User user = User.registered();
    Registering procedure = user.beginReauthentication();

    SipMessage refusal =
        procedure.answer(
            sm7 ->
                sm7.edit(
                    "Authorization", it -> it.replaceFirst("\\bnonce=\"[^\"]*\"", "nonce=\"\"")));

    Refused.with(refusal, 403, "no-challenge-answer");
    user.awaitSets("current");
  }

  @Test
  void theRelease5FormIsOffUnlessASettingAllowsIt() {
    assertThat(
            Refused.with(
                User.fresh(PhoneConfig::release5).phone().register(), 494, "no-common-algorithm"))
        .contains("release5=true");
  }

  @Test
  void anAnswerInClearIsChallengedAgain() {
    User user = User.fresh();
    SipMessage sm7 = user.phone().beginRegistration().prepareAnswer();

    assertThat(user.wire().request(sm7.without("Via"), user.wire().clear(Transport.UDP)).status())
        .isEqualTo(401);
    assertThat(user.isRegisteredInHss()).isFalse();
  }
}
