package org.sallyport.sipapp.flow.tls;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.digest.DigestHash;
import org.sallyport.core.net.Transport;
import org.sallyport.phone.IncomingCall;
import org.sallyport.phone.Outcome;
import org.sallyport.phone.OutgoingCall;
import org.sallyport.phone.RegisterPlan;
import org.sallyport.phone.Registering;
import org.sallyport.phone.TlsConnection;
import org.sallyport.phone.sip.RegInfo;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.phone.tls.TlsOptions;
import org.sallyport.phone.tls.TlsVersion;
import org.sallyport.sipapp.lab.Capture;
import org.sallyport.sipapp.lab.Child;
import org.sallyport.sipapp.lab.Deployed;
import org.sallyport.sipapp.lab.EarlyIms;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.Tls;
import org.sallyport.sipapp.lab.User;

/** SIP Digest inside TLS (TS 33.203 Annex N, O.2, O.3). */
@LabTest(EarlyIms.WITH_ALL)
class DigestIT {
  private final Lab lab = Lab.get();

  @AfterEach
  void undo() {
    lab.undoChanges();
  }

  @ParameterizedTest
  @CsvSource({
    "false, TLS_1_2, MD5",
    "false, TLS_1_3, SHA_256",
    "true, TLS_1_2, SHA_256",
    "true, TLS_1_3, MD5"
  })
  void aTlsPhoneAndAnIpsecPhoneCallEachOther(
      boolean beforehand, TlsVersion version, DigestHash hash) {
    TlsOptions options = Tls.options().only(version);
    User user =
        Tls.user(beforehand ? options.beforehand() : options, config -> config.digest(hash));
    User other = User.registered();

    // The phone takes no 200 whose Authentication-Info fails to prove the password.
    assertThat(EarlyIms.registering(user)).isEqualTo("401 200 tls");
    assertThat(user.received(it -> it.status() == 401).flow().transport())
        .isEqualTo(beforehand ? Transport.TLS : Transport.UDP);
    assertThat(user.received(it -> it.status() == 200).message().values("Require"))
        .contains("outbound");
    user.subscribe();
    user.call(other).calleeHangsUp();
    other.call(user).calleeHangsUp();

    assertThat(user.received(it -> it.isRequest("INVITE")).flow())
        .isEqualTo(user.phone().tls().flow());
    assertThat(user.phone().tls().ping().pongs()).isPositive();
    user.phone().deregister().orThrow();
    assertThat(lab.api().sas(user.impi()).associations()).isEmpty();
  }

  @Deployed
  @Test
  void thePcscfVouchesAsO43Says() {
    User user = Tls.user(Tls.options().beforehand());

    try (Capture core = lab.captureCore()) {
      user.register().register();
      user.phone()
          .register(new RegisterPlan().editing(it -> it.without("Authorization")))
          .orThrow();
      UnaryOperator<SipMessage> claim =
          it -> it.edit("Authorization", value -> value + ",integrity-protected=\"tls-yes\"");
      Tls.phone(user.sim(), lab.newAddress(), config -> config)
          .phone()
          .beginRegistration(new RegisterPlan().editing(claim))
          .response();

      assertThat(
              core.fields("udp.dstport == 6060 && sip.Method == \"REGISTER\"", "sip.Authorization"))
          .map(value -> value.replaceAll("^.*integrity-protected=\"(.*?)\".*|^.+", "$1"))
          .containsExactly("", "tls-pending", "tls-yes", "", "tls-yes", "");
    }
  }

  @Test
  void anotherImpiOnABoundSessionIsRefusedAndTheSessionStays() {
    User user = Tls.user(Tls.options()).register();
    User other = Tls.user(Tls.options());
    RegisterPlan asOther =
        new RegisterPlan()
            .editing(
                it -> it.edit("Authorization", value -> value.replace(user.impi(), other.impi())));

    Refused.with(user.phone().register(asOther), 403, "wrong-user");

    user.reach(user);
  }

  @Test
  void aWrongPasswordEndsTheConnection() {
    User user = Tls.user(Tls.options().beforehand());
    TlsConnection connection = user.wire().connectTls();
    Registering procedure = user.phone().beginRegistration();
    SipMessage wrong =
        procedure
            .prepareAnswer()
            .without("Via")
            .edit("Authorization", it -> it.replace("nc=00000001", "nc=00000002"));

    Refused.with(user.wire().request(wrong, connection.flow()), 403, "wrong-password");

    connection.awaitClose();
  }

  @Test
  void aRightAnswerInClearOrASecondTimeRegistersNobody() {
    User user = Tls.user(Tls.options());
    Registering procedure = user.phone().beginRegistration();
    SipMessage answer = procedure.prepareAnswer().without("Via");
    assertThat(user.wire().request(answer, user.wire().clear(Transport.UDP)).status())
        .isEqualTo(401);
    assertThat(user.isRegisteredInHss()).isFalse();
    procedure.complete().orThrow();

    SipMessage replayed = user.wire().request(answer, user.wire().connectTls().flow());

    assertThat(replayed.lines("WWW-Authenticate"))
        .hasSize(2)
        .allMatch(line -> line.contains("stale=true"));
    user.reach(user);
  }

  @Test
  void guessingIsSlowedAndTheUserKeepsItsOwnWayIn() {
    User user = Tls.user(Tls.options()).register();
    Supplier<Outcome> guess =
        () ->
            Tls.phone(user.sim(), lab.newAddress(), config -> config.tls(Tls.options(), "a guess"))
                .phone()
                .register();
    for (int free = 0; free < 5; free++) {
      Refused.with(guess.get(), 403, "wrong-password");
    }

    // Each guess that comes after its pause doubles the next.
    Outcome slowed =
        Stream.generate(guess)
            .limit(6)
            .filter(outcome -> outcome.explanation().contains("too-many-guesses"))
            .findFirst()
            .orElseThrow();

    assertThat(slowed.response().orElseThrow().number("Retry-After")).isPresent();
    Tls.phone(user.sim(), user.phone().address(), config -> config).register();
  }

  @Test
  void whyExplainsAPhoneThatRejectsOurCertificate() throws IOException {
    User user = Tls.user(TlsOptions.trusting(Tls.CA, "another.example.org"));

    assertThat(user.phone().register().succeeded()).isFalse();

    Lab.eventually(() -> user.assertVerdict("tls-certificate-rejected"));
  }

  @Test
  void aSubscriberWithoutAPasswordIsNamed() {
    Refused.with(
        Tls.phone(lab.newSubscriber(), lab.newAddress(), config -> config).phone().register(),
        403,
        "no-password");
  }

  @Test
  void theOperatorCanMakeATlsPhoneAuthenticateAgainOrRemoveIt() {
    User user = Tls.user(Tls.options()).register();
    TlsConnection connection = user.phone().tls();
    user.reauthenticate();
    assertThat(user.phone().tls().flow()).isEqualTo(connection.flow());
    user.subscribe();

    lab.api().deregister(user.impi());

    assertThat(user.phone().awaitNotification().identities())
        .allMatch(RegInfo.Identity::terminated);
    connection.awaitClose();
  }

  @Deployed
  @Test
  void noPasswordIsLoggedStoredOrTraced() throws IOException {
    User user = Tls.user(Tls.options()).register();
    assertThat(new String(lab.api().trace(user.impi()), StandardCharsets.ISO_8859_1))
        .contains("response=\"xxxx")
        .doesNotContainPattern("(response|rspauth)=\"[0-9a-f]");

    try (Stream<Path> files = Stream.concat(Stream.of(Lab.LOG), Files.walk(Lab.DATA))) {
      assertThat(files.filter(Files::isRegularFile))
          .isNotEmpty()
          .noneMatch(file -> Lab.read(file).contains(Tls.PASSWORD));
    }
  }

  @Deployed
  @Test
  void baresipRegistersAndExchangesCallsWithAnIpsecPhone() throws IOException {
    MadeUpSim sim = Tls.subscriber();
    User other = User.registered();
    User baresip = new User(sim, null);
    Path home = Files.createDirectory(Lab.newFile("-baresip"));
    Files.writeString(
        home.resolve("config"),
        """
        net_interface 10.45.0.254
        sip_cafile %s
        module_path /usr/lib/baresip/modules
        module g711.so
        module ausine.so
        module aubridge.so
        module_tmp uuid.so
        module_tmp account.so
        module_app menu.so
        module_app ctrl_tcp.so
        ctrl_tcp_listen 127.0.0.1:4444
        audio_source aubridge,lab
        audio_player aubridge,lab
        audio_alert aubridge,alert
        """
            .formatted(Tls.CA));
    Files.writeString(
        home.resolve("accounts"),
        "<%s;transport=tls>;auth_user=%s;auth_pass=%s;outbound=\"sip:10.45.0.1:5061;transport=tls\";sipnat=outbound;answermode=auto\n"
            .formatted(baresip.sip(), baresip.impi(), Tls.PASSWORD));

    try (Child running =
        Child.start(List.of("stdbuf", "-oL", "baresip", "-4", "-f", home.toString()), "")) {
      running.awaitOutput("200 OK");
      assertThat(Tls.row(baresip).tls()).isNotNull();

      OutgoingCall toBaresip = other.phone().call(baresip.tel());
      assertThat(toBaresip.awaitAnswer().uris("P-Asserted-Identity")).contains(baresip.tel());
      running.awaitOutput("Call established");
      assertThat(toBaresip.hangUp().status()).isEqualTo(200);

      command("dial", other.sip());
      IncomingCall fromBaresip = other.phone().awaitCall();
      assertThat(fromBaresip.invite().uris("P-Asserted-Identity")).contains(baresip.sip());
      fromBaresip.answer();
      command("hangup", "");
      fromBaresip.awaitEnd();
    }
  }

  /** baresip's control port takes JSON in a netstring. */
  private static void command(String name, String parameter) throws IOException {
    String json = "{\"command\":\"%s\",\"params\":\"%s\"}".formatted(name, parameter);
    try (Socket control = new Socket(InetAddress.getLoopbackAddress(), 4444)) {
      control
          .getOutputStream()
          .write((json.length() + ":" + json + ",").getBytes(StandardCharsets.UTF_8));
      assertThat(control.getInputStream().read()).isPositive();
    }
  }
}
