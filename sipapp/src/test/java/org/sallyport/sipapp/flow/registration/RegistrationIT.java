package org.sallyport.sipapp.flow.registration;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.sallyport.core.aka.SessionKeys;
import org.sallyport.core.bytes.Octets;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.net.Transport;
import org.sallyport.core.secagree.Transform;
import org.sallyport.phone.RegisterPlan;
import org.sallyport.phone.io.Flow;
import org.sallyport.phone.sip.RegInfo;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.phone.transaction.Trace;
import org.sallyport.sipapp.lab.Deployed;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** A registration through all three CSCFs and the HSS. */
@LabTest
class RegistrationIT {
  private final Lab lab = Lab.get();

  @Test
  void theChallengeHasOurWholeListAndNoKeys() {
    User user = User.fresh(config -> config.transforms(Transform.SHA1_AES));
    SipMessage challenge = user.phone().beginRegistration().response();

    assertThat(challenge.header("WWW-Authenticate").orElseThrow())
        .contains("algorithm=AKAv1-MD5", "realm=\"" + Lab.DOMAIN + "\"")
        .doesNotContainPattern("(?<![\\w+/])[ci]k=\"");
    assertThat(challenge.values("Security-Server"))
        .map(entry -> entry.replaceAll(".*;alg=([^;]*);ealg=([^;]*).*", "$1/$2"))
        .containsExactly(
            "null/aes-gcm-us",
            "hmac-sha2-256-128/aes-cbc",
            "null/aes-gcm",
            "hmac-sha-1-96/aes-cbc",
            "aes-gmac-us/null",
            "hmac-sha2-256-128/null",
            "aes-gmac/null",
            "hmac-sha-1-96/null");
    user.awaitSets("temporary");
    assertThat(user.sets().get(0).sas()).hasSize(4);
  }

  @Test
  void theImplicitSetIsRegisteredWithoutItsBarredIdentity() {
    User user = User.fresh();
    SipMessage ok = user.phone().register().orThrow().response().orElseThrow();

    assertThat(ok.uris("P-Associated-URI")).containsExactly(user.sip(), user.tel());
    assertThat(ok.uris("Service-Route")).containsExactly("sip:orig@127.0.0.1:6060;lr");
    assertThat(ok.uris("Path")).singleElement().asString().endsWith("@127.0.0.1:5070;lr");
    assertThat(ok.parameter("Contact", "expires")).contains("3600");
    assertThat(ok.header("P-Charging-Vector")).isEmpty();
    assertThat(user.setOf(message -> message.isResponse(200, "REGISTER"))).isEqualTo(1);
    assertThat(user.isRegisteredInHss()).isTrue();
    user.awaitSets("current");
  }

  @Test
  void aRefreshThatRepeatsTheNonceWithAHigherCountIsNotChallenged() {
    User user = User.registered();
    SipMessage answer = user.phone().beginRegistration().response();

    assertThat(answer.status()).isEqualTo(200);
    assertThat(user.phone().history())
        .anyMatch(trace -> trace.message().toString().contains("nc=00000002"));
    user.awaitSets("current");
  }

  @Test
  void aQueryListsTheBindingAndChangesNothing() {
    User user = User.registered();
    SipMessage sm7 = lastRegister(user);
    SipMessage query =
        sm7.without("Via").without("Contact").without("Expires").with("CSeq", "9 REGISTER");

    SipMessage ok = user.wire().request(query, user.wire().current(Transport.UDP));

    assertThat(ok.uris("Contact")).isEqualTo(sm7.uris("Contact"));
    user.reach(user);
  }

  @Test
  void aDeregistrationMustNameTheRegisteredContactOrAll() {
    User user = User.registered();
    Flow flow = user.wire().current(Transport.UDP);
    SipMessage leave = lastRegister(user).without("Via").with("Expires", "0");

    Refused.with(
        user.wire()
            .request(leave.with("CSeq", "8 REGISTER").with("Contact", "<sip:192.0.2.1:9>"), flow),
        481,
        "unknown-contact");
    assertThat(
            user.wire()
                .request(leave.with("CSeq", "9 REGISTER").with("Contact", "*"), flow)
                .status())
        .isEqualTo(200);
    user.awaitSets();
  }

  @Test
  void allSasGoWithTheLastIdentity() {
    User user = User.registered();
    user.reauthenticate();
    user.phone().deregister().orThrow();

    user.awaitSets();
    assertThat(user.isRegisteredInHss()).isFalse();
    Refused.with(User.registered().phone().message(user.tel(), "?"), 480, "callee-not-registered");
  }

  @Test
  void anUnknownUserIsNamedAndGetsNoSas() {
    User user = User.of(lab.unknownSubscriber(), lab.newAddress(), config -> config);

    assertThat(Refused.with(user.phone().register(), 403, "unknown-subscriber"))
        .contains(user.impi());
    assertThat(lab.saSets(user.phone())).isEmpty();
  }

  @Test
  void anotherUsersIdentityCannotBeRegistered() {
    User owner = User.fresh();
    User user = User.fresh(config -> config.impu(new Impu(owner.sip())));

    Refused.with(user.phone().register(), 403, "identities-dont-match");
  }

  @Test
  void aTimeBelowTheMinimumGets423AndOneAboveTheMaximumIsCut() {
    User user = User.fresh();
    SipMessage tooBrief =
        user.phone().beginRegistration(new RegisterPlan().expiry(Duration.ofSeconds(5))).response();
    Refused.with(tooBrief, 423, "interval-too-brief");
    assertThat(tooBrief.number("Min-Expires")).contains(60L);

    user.phone().register(new RegisterPlan().expiry(Duration.ofSeconds(4_294_967_295L))).orThrow();
    assertThat(user.phone().registration().orElseThrow().granted()).hasSeconds(3600);
  }

  @Deployed
  @Test
  void aRegistrationAndItsCallOutliveARedeployment() {
    User alice = User.registered();
    User bob = User.registered();
    bob.subscribe();
    User.Conversation call = alice.call(bob);

    lab.redeploy();

    call.calleeHangsUp();
    alice.reach(bob);
    assertThat(alice.phone().beginRegistration().response().status()).isEqualTo(200);
    lab.api().deregister(bob.impi());
    assertThat(bob.phone().awaitNotification().identities()).allMatch(RegInfo.Identity::terminated);
    bob.awaitSets();
  }

  @Deployed
  @Test
  void noKeyIsLoggedOrStoredInClear() throws IOException {
    User user = User.registered();
    SessionKeys keys = user.current().set().keys();
    StringBuilder everything = new StringBuilder(Lab.read(Lab.LOG));
    try (Stream<Path> files = Files.walk(Lab.DATA)) {
      files.filter(Files::isRegularFile).forEach(file -> everything.append(Lab.read(file)));
    }
    String text = everything.toString();

    assertThat(text.contains(user.impi())).as("the search reaches the user's rows").isTrue();
    for (Octets key : List.of(user.sim().k(), user.sim().opc(), keys.ck(), keys.ik())) {
      List<String> forms =
          List.of(
              key.hex(),
              key.hex().toUpperCase(Locale.ROOT),
              new String(key.bytes(), StandardCharsets.ISO_8859_1));
      assertThat(forms.stream().anyMatch(text::contains)).as("%s is there", key).isFalse();
    }
  }

  private static SipMessage lastRegister(User user) {
    return user.phone().history().stream()
        .map(Trace::message)
        .filter(message -> message.isRequest("REGISTER"))
        .reduce((earlier, later) -> later)
        .orElseThrow();
  }
}
