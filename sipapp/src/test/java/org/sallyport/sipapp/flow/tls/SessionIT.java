package org.sallyport.sipapp.flow.tls;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.sallyport.phone.Outcome;
import org.sallyport.phone.Registering;
import org.sallyport.phone.TlsConnection;
import org.sallyport.phone.io.Flow;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.phone.tls.TlsOptions;
import org.sallyport.phone.tls.TlsVersion;
import org.sallyport.phone.transaction.Trace;
import org.sallyport.sipapp.lab.Child;
import org.sallyport.sipapp.lab.Deployed;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.Tls;
import org.sallyport.sipapp.lab.User;

/** The management of TLS sessions (TS 33.203 O.4), with lifetimes of seconds. */
@LabTest("mechanisms=tls tls-session-lifetime=2 tls-patience=4 reg-await-auth=3")
class SessionIT {
  private final Lab lab = Lab.get();
  private final TlsOptions tls12 = Tls.options().only(TlsVersion.TLS_1_2);

  @Deployed
  @Test
  void onTls12ARenegotiationReplacesTheSessionIdAndKeepsTheRegistration() {
    User user = Tls.user(tls12).register();
    String first = Tls.row(user).tls().sessionId();

    user.phone().tls().await(state -> state.helloRequests() > 0 && state.handshakes() > 3);

    Lab.eventually(
        () ->
            assertThat(Tls.row(user).tls().sessionId())
                .isEqualTo(user.phone().tls().state().sessionId())
                .isNotEqualTo(first));
    user.reach(user);
    assertThat(lab.sallyport("sas", user.impi()).ok()).contains("TLSv1.2 TLS_ECDHE_");
  }

  @Test
  void onTls13TheKeysAreUpdated() {
    User user = Tls.user(Tls.options().only(TlsVersion.TLS_1_3)).register();
    lab.skip(Duration.ofSeconds(2));

    user.phone().tls().await(state -> state.keyUpdates() > 0);

    user.reach(user);
  }

  @Test
  void aPhoneThatDoesNotRenegotiateIsDropped() {
    User user = Tls.user(tls12);
    user.wire().ignoreHelloRequests(true);
    TlsConnection connection = user.register().phone().tls();

    lab.skip(Duration.ofSeconds(2));
    connection.await(state -> state.helloRequests() > 0);
    lab.skip(Duration.ofSeconds(3));
    Refused.silently("tls-not-renegotiated", connection::awaitClose);

    assertThat(Tls.row(user).tls()).isNull();
    Refused.with(
        Tls.user(tls12).register().phone().message(user.tel(), "?"), 480, "next-hop-unreachable");
  }

  @Test
  void aHandshakeAloneOrAResumedSessionGainsNoServiceAndIsClosed() {
    User user = Tls.user(Tls.options().only(TlsVersion.TLS_1_2)).register();
    TlsConnection resumed =
        Stream.generate(() -> user.phone().tls().resume())
            .limit(3)
            .filter(next -> next.state().resumed())
            .findFirst()
            .orElseThrow();

    for (TlsConnection connection : List.of(resumed, user.wire().connectTls())) {
      SipMessage request = user.wire().newRequest("MESSAGE", user.tel(), connection.flow());
      Refused.silently("tls-not-registered", () -> user.wire().send(request, connection.flow()));
    }

    Refused.silently("tls-idle", resumed::awaitClose);
    user.reach(user);
  }

  @Test
  void aLostConnectionLeadsToANewRegistrationAndTheCallGoesOn() {
    User user = Tls.user(tls12, config -> config.automatic(true)).register();
    User.Conversation call = user.call(Tls.user(tls12).register());
    Flow lost = user.phone().tls().flow();

    user.phone().tls().close();

    user.phone().awaitAutomaticRegistration().orThrow();
    assertThat(user.phone().tls().flow()).isNotEqualTo(lost);
    call.calleeHangsUp();
  }

  @Test
  void anOutdatedNonceIsStaleAndIsRetriedOnTheSameConnection() {
    User user = Tls.user(tls12.beforehand());
    Registering procedure = user.phone().beginRegistration();
    procedure.response();
    Instant outdated = Instant.now().plusSeconds(3);
    Lab.eventually(() -> assertThat(Instant.now()).isAfter(outdated));

    assertThat(procedure.answer().header("WWW-Authenticate").orElseThrow()).contains("stale=true");

    procedure.complete().orThrow();
    assertThat(user.phone().history())
        .extracting(Trace::flow)
        .containsOnly(user.phone().tls().flow());
  }

  @Deployed
  @Test
  void opensslSeesTheServerStartARenegotiation() {
    String shown =
        openssl(
                "-tls1_2",
                "-msg",
                "-verify_return_error",
                "-verify_hostname",
                "pcscf." + Lab.DOMAIN)
            .out();

    assertThat(shown)
        .containsSubsequence(
            "Verification: OK",
            "<<< TLS 1.2, Handshake [length 0004], HelloRequest",
            "ClientHello",
            "Certificate",
            "Finished");
  }

  @Deployed
  @Test
  void oldVersionsAndSuitesWithoutForwardSecrecyOrAeadAreRefused() {
    Refused.silently(
        "tls-no-common-version", () -> openssl("-tls1_1", "-cipher", "ALL:@SECLEVEL=0"));
    Refused.silently(
        "tls-no-common-suite",
        () -> openssl("-tls1_2", "-cipher", "ECDHE-ECDSA-AES128-SHA:AES128-GCM-SHA256"));
  }

  @Test
  void aPhoneWithOnlyIpsecIsToldWhatThereIs() {
    Outcome outcome = User.fresh().phone().register();

    Refused.with(outcome, 494, "no-common-algorithm");
    assertThat(outcome.response().orElseThrow().values("Security-Server"))
        .containsExactly("tls;q=0.1");
  }

  /** It stays until the server closes the idle connection. */
  private static Child.Result openssl(String... options) {
    List<String> command =
        new ArrayList<>(
            List.of(
                "openssl",
                "s_client",
                "-connect",
                "10.45.0.1:5061",
                "-ign_eof",
                "-CAfile",
                Tls.CA.toString()));
    command.addAll(List.of(options));
    return Child.start(command, "").finish();
  }
}
