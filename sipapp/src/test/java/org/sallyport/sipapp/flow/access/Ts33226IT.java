package org.sallyport.sipapp.flow.access;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetSocketAddress;
import java.util.List;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sallyport.api.SaListing;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.aka.Auts;
import org.sallyport.core.aka.Milenage;
import org.sallyport.core.aka.Sqn;
import org.sallyport.core.aka.Usim;
import org.sallyport.core.digest.AkaNonce;
import org.sallyport.core.digest.DigestParameters;
import org.sallyport.core.secagree.MalformedHeaderException;
import org.sallyport.core.secagree.Transform;
import org.sallyport.phone.Phone;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.phone.RegisterPlan;
import org.sallyport.phone.Registering;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.sipapp.lab.Capture;
import org.sallyport.sipapp.lab.Deployed;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/**
 * The P-CSCF and S-CSCF tests of TS 33.226 4.2.2, under their own names. One is in AlwaysEncryptIT.
 */
@LabTest
class Ts33226IT {
  private final Lab lab = Lab.get();

  @Test
  @DisplayName("TC_NO_DE-REGISTRATION_AUTH_FAIL")
  void TC_NO_DE_REGISTRATION_AUTH_FAIL() {
    User user = User.registered();

    Refused.with(user.beginReauthentication().answerWrongly(), 403, "wrong-response");

    User.registered().reach(user);
    assertThat(user.isRegisteredInHss()).isTrue();
  }

  @Test
  void TC_UNPROTECTED_REGISTER_MESSAGE() {
    User user = User.registered();

    SipMessage answer = user.phone().beginRegistration(new RegisterPlan().unprotected()).response();

    assertThat(answer.status()).isEqualTo(401);
    assertThat(answer.header("WWW-Authenticate").orElseThrow()).contains("AKAv1-MD5");
  }

  @Deployed
  @Test
  @DisplayName("TC_SYNC_FAIL_S-CSCF")
  void TC_SYNC_FAIL_S_CSCF() throws MalformedHeaderException {
    MadeUpSim sim = lab.newSubscriber();
    Usim ahead = new Usim(new Milenage(sim.k(), sim.opc()), new Sqn(1 << 20));
    Phone phone =
        lab.phone(
            new PhoneConfig(
                sim.imsi(), ahead, lab.newAddress(), new InetSocketAddress(Lab.SERVER_V4, 5060)));
    try (Capture cx = lab.captureCore()) {
      Registering procedure = phone.beginRegistration();
      AkaNonce first = nonce(procedure.response());
      Auts auts =
          Auts.fromBase64(
              DigestParameters.parse(
                      procedure.prepareAnswer().header("Authorization").orElseThrow())
                  .require("auts"));
      AkaNonce second = nonce(procedure.answer());

      assertThat(
              cx.fields(
                  "diameter.cmd.code == 303 && diameter.flags.request == 1",
                  "diameter.3GPP-SIP-Authorization"))
          .containsExactly("", first.rand().hex() + auts.hex());
      assertThat(
              cx.fields(
                  "diameter.cmd.code == 303 && diameter.flags.request == 0",
                  "diameter.3GPP-SIP-Authenticate"))
          .containsExactly(
              first.rand().hex() + first.autn().hex(), second.rand().hex() + second.autn().hex());
      procedure.complete().orThrow();
    }
  }

  @Test
  void TC_HIGH_PRIORITY_ALGORITHM_SELECTION() {
    User user =
        User.registered(
            config ->
                config.transforms(
                    Transform.SHA1_NULL, Transform.SHA1_AES, Transform.GCM, Transform.GMAC));

    assertThat(user.sets().get(0).transform()).isEqualTo("null/aes-gcm");
  }

  @ParameterizedTest
  @CsvSource({
    "Security-Client, (spi|port)-([cs])=[0-9]+, $1-$2=1234",
    "Security-Client Security-Verify, (spi|port)-([cs])=[0-9]+, $1-$2=1234",
    "Security-Verify, (spi|port)-([cs])=[0-9]+, $1-$2=1234",
    "Security-Verify, aes-cbc, null"
  })
  void TC_BIDDING_DOWN_ON_SECURITY_ASSOCIATION_SET_UP(
      String headers, String part, String replacement) {
    User user = User.fresh();
    Registering procedure = user.phone().beginRegistration();

    SipMessage answer =
        procedure.answer(
            sm7 -> {
              SipMessage changed = sm7;
              for (String header : headers.split(" ")) {
                changed = changed.edit(header, it -> it.replaceAll(part, replacement));
              }
              return changed;
            });

    assertThat(answer.status()).isEqualTo(494);
    user.awaitSets();
    assertThat(user.isRegisteredInHss()).isFalse();
  }

  @ParameterizedTest
  @CsvSource({
    "hmac-sha2-256-128, aes-cbc, 200",
    "null, aes-gcm, 200",
    "aes-gmac, null, 200",
    "hmac-md5-96, aes-cbc, 494",
    "hmac-sha-1-96, des-ede3-cbc, 494",
    "null, null, 494",
    "null, aes-cbc, 494"
  })
  void TC_PROTECT_IMS_SIGNALLING_TRANSFER(String alg, String ealg, int status) {
    User user = User.fresh(config -> config.transforms(Transform.SHA1_AES));
    String pair = "alg=" + alg + ";ealg=" + ealg;
    RegisterPlan plan =
        new RegisterPlan()
            .editing(
                sm1 ->
                    sm1.edit(
                        "Security-Client",
                        it -> it.replace("alg=hmac-sha-1-96;ealg=aes-cbc", pair)));

    assertThat(user.phone().register(plan).status()).isEqualTo(status);
    assertThat(user.sets())
        .extracting(SaListing.Row::transform)
        .isEqualTo(status == 200 ? List.of(alg + "/" + ealg) : List.of());
  }

  @Test
  void TC_DIFFERENT_SPIS() {
    SaListing.Row set = User.registered().sets().get(0);

    assertThat(List.of(set.ue().spiC(), set.ue().spiS(), set.pcscf().spiC(), set.pcscf().spiS()))
        .doesNotHaveDuplicates();
  }

  private static AkaNonce nonce(SipMessage challenge) throws MalformedHeaderException {
    return AkaNonce.parse(
        DigestParameters.parse(challenge.header("WWW-Authenticate").orElseThrow())
            .require("nonce"));
  }
}
