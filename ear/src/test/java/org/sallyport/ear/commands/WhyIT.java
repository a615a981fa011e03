package org.sallyport.ear.commands;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Transport;
import org.sallyport.core.secagree.Transform;
import org.sallyport.phone.RegisterPlan;
import org.sallyport.phone.io.Flow;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** {@code sallyport why}. Causes that need other settings are provoked beside their own tests. */
@LabTest
class WhyIT {
  private final Lab lab = Lab.get();

  @Test
  void aWrongOpcIsExplainedUnderALadder() {
    MadeUpSim sim = lab.unknownSubscriber();
    lab.load("imsi,ki,op,msisdn", MadeUpSim.file(List.of(sim)).lines().toList().get(1));
    User.of(sim, lab.newAddress(), config -> config).phone().register();

    assertThat(lab.sallyport("why", sim.msisdn().toString()).ok())
        .containsSubsequence(
            "-- REGISTER -",
            "-- UAR -",
            "<-- MAA -",
            "* SAs temporary",
            "<-- 401 (REGISTER)",
            "-- REGISTER -",
            "* SAs removed",
            "! network-rejected",
            "<-- 403 (REGISTER)",
            "Verdict (network-rejected): The SIM rejects our challenge",
            "What to do: Check K, and whether OPc was entered as OP");
  }

  @Test
  void aPhoneIsFollowedFromUnheardToRegisteredToGone() {
    User user = User.fresh();
    user.assertVerdict("never-heard");

    user.register().phone().message("tel:+4930123", "a failed message is no failed registration");
    for (String who :
        List.of(user.impi(), user.sim().imsi().digits(), Addresses.text(user.phone().address()))) {
      assertThat(lab.api().why(who).verdict().sentence())
          .isEqualTo("The phone is registered, by ipsec with null/aes-gcm-us.");
    }

    user.beginReauthentication().answerWrongly();
    assertThat(user.assertVerdict("wrong-response")).contains("still stands");
    user.register().phone().deregister().orThrow();
    user.assertVerdict("registration-ended");
  }

  @Test
  void anUnknownSubscriberIsFoundByItsImsiUnderAnyDomain() {
    User user =
        User.of(
            lab.unknownSubscriber(),
            lab.newAddress(),
            config -> config.domain("elsewhere.example"));
    user.phone().register();

    assertThat(user.assertVerdict("unknown-subscriber")).contains("@elsewhere.example", "domain");
  }

  @Test
  void noCommonAlgorithmShowsBothLists() {
    User user = User.fresh(config -> config.transforms(Transform.MD5_3DES));
    user.phone().register();

    assertThat(user.assertVerdict("no-common-algorithm"))
        .contains("[hmac-md5-96/des-ede3-cbc]", "[null/aes-gcm-us, ", "legacy-algorithms");
  }

  @Test
  void natNamesBothAddresses() {
    User user = User.fresh();
    user.phone()
        .register(
            new RegisterPlan()
                .editing(
                    sm1 -> sm1.edit("Via", via -> via.replaceFirst(" [0-9.]+:", " 192.168.1.2:"))));

    assertThat(user.assertVerdict("nat-detected"))
        .contains("192.168.1.2", Addresses.text(user.phone().address()));
  }

  @Test
  void silenceIsExplainedAtOnceFromTheBackEndsCounters() {
    User user = User.fresh(config -> config.transforms(Transform.SHA1_NULL));
    user.phone().beginRegistration().prepareAnswer();
    assertThat(user.assertVerdict("no-esp-arrived")).contains("protocol 50");

    user.sendEspUnder(Transform.SHA2_NULL);

    Lab.eventually(() -> user.assertVerdict("esp-integrity-failed"));
  }

  @ParameterizedTest
  @CsvSource({
    "Security-Verify, security-verify-mismatch",
    "Security-Client, security-client-mismatch"
  })
  void anAlteredListIsNamed(String header, String code) {
    User user = User.fresh();
    user.phone().beginRegistration().answer(sm7 -> sm7.with(header, sm7.values(header).get(0)));

    assertThat(user.assertVerdict(code)).contains(header, "ALG");
  }

  @Test
  void aPhonesTextCannotSteerTheTerminal() {
    User user = User.registered();
    Flow flow = user.wire().current(Transport.UDP);
    SipMessage request =
        user.wire()
            .newRequest("MESSAGE", user.tel(), flow)
            .withStartLine("X\033[2J " + user.tel() + " SIP/2.0");
    Refused.silently("malformed-message", () -> user.wire().send(request, flow));

    assertThat(lab.sallyport("why", user.impi()).ok()).contains("X?[2J").doesNotContain("\033");
  }
}
