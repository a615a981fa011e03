package org.sallyport.sipapp.flow.services;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sallyport.core.history.Verdict;
import org.sallyport.core.net.Transport;
import org.sallyport.core.sms.Downlink;
import org.sallyport.core.sms.MalformedPduException;
import org.sallyport.core.sms.Pdu;
import org.sallyport.core.sms.RpMessage;
import org.sallyport.core.sms.SmsAddress;
import org.sallyport.core.sms.SmsSubmit;
import org.sallyport.core.sms.UserData;
import org.sallyport.phone.HeldRequest;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.phone.RegisterPlan;
import org.sallyport.phone.Sms;
import org.sallyport.phone.io.Flow;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.sipapp.lab.Deployed;
import org.sallyport.sipapp.lab.ExternalNode;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.OpenCore;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** The built-in SMS centre. */
@LabTest(OpenCore.SETTINGS)
class SmsIT {
  private final Lab lab = Lab.get();
  private final User alice = User.registered(PhoneConfig::sms);
  private final User bob = User.fresh(PhoneConfig::sms);

  @AfterEach
  void undoChanges() {
    lab.undoChanges();
  }

  @Test
  void textsOfEachKindArriveWholeAndAreReported() {
    bob.register();
    for (String text :
        List.of("Grüße {€}", "Привет 👋", "long ".repeat(80), "длинный 👋".repeat(20))) {
      alice.phone().sendSms(number(bob), text, false);
      assertThat(bob.phone().awaitSms())
          .isEqualTo(new Sms(number(alice), text, OptionalInt.empty()));
    }

    alice.phone().sendSms(number(bob), "seen?", true);

    assertThat(alice.phone().awaitSms()).isEqualTo(new Sms(number(bob), "", OptionalInt.of(0)));
    assertThat(fate(alice)).startsWith("sms-delivered");
    assertThat(bob.received(it -> it.isRequest("MESSAGE")).message().header("Accept-Contact"))
        .contains("*;+g.3gpp.smsip;require;explicit");
    assertThat(lab.api().sms(bob.impi(), false)).isNotEmpty().allMatch(one -> one.text() == null);
    assertThat(lab.api().sms(bob.impi(), true).get(0).text()).isEqualTo("seen?");
  }

  @Test
  void messagesWaitInOrderForTheRegistrationWithinTheirBounds() {
    lab.change("sms-queue=3", "sms-rate=5");
    List<String> texts = List.of("1", "2", "3");
    texts.forEach(text -> alice.phone().sendSms(number(bob), text, false));
    assertThat(fate(bob)).startsWith("sms-waiting").contains("not registered");
    assertThatThrownBy(() -> alice.phone().sendSms(number(bob), "4", false))
        .hasMessageContaining("RP-Cause 42");
    assertThat(fate(alice)).startsWith("sms-too-many").contains("sms-queue");

    bob.register();

    texts.forEach(text -> assertThat(bob.phone().awaitSms().text()).isEqualTo(text));
    alice.phone().sendSms(number(bob), "5", false);
    assertThatThrownBy(() -> alice.phone().sendSms(number(bob), "6", false))
        .hasMessageContaining("RP-Cause 42");
    assertThat(fate(alice)).contains("sms-rate");
  }

  @Test
  void aMessageExpiresAndItsSenderIsTold() {
    lab.change("sms-validity=2");
    alice.phone().sendSms(number(bob), "late", true);

    lab.skip(Duration.ofSeconds(2));

    assertThat(alice.phone().awaitSms().status()).hasValue(Downlink.StatusReport.EXPIRED);
    assertThat(fate(bob)).startsWith("sms-expired");
  }

  @Test
  void theDialPlanAppliesAndNobodysNumberIsRefusedAtOnce() {
    lab.change("country-code=" + number(bob).charAt(1));
    alice.phone().sendSms("0" + number(bob).substring(2), "national", false);
    assertThat(bob.register().phone().awaitSms().text()).isEqualTo("national");

    assertThatThrownBy(() -> alice.phone().sendSms("+33123456", "?", false))
        .hasMessageContaining("RP-Cause 1");
    assertThat(fate(alice)).startsWith("sms-unknown-recipient");
  }

  @Test
  void aRepeatIsAcknowledgedAndNotSentAndAFullPhoneIsTriedWhenItHasRoom()
      throws MalformedPduException {
    User raw = byHand();
    User sender = byHand();
    UserData data = UserData.binary(new byte[] {0, -1, 13, 10});
    RpMessage submit =
        RpMessage.data(
            false,
            7,
            SmsAddress.NONE,
            new SmsSubmit(9, new SmsAddress(number(raw)), 0x7F, false, Optional.empty(), data)
                .encode());
    assertThat(answerTo(sender, "sip:junk", submit.encode()).type()).isEqualTo(RpMessage.Type.ACK);
    SipMessage first = raw.phone().awaitMessage();
    assertThat(answerTo(sender, "tel:+7", submit.encode()).type()).isEqualTo(RpMessage.Type.ACK);
    String centre = first.uris("P-Asserted-Identity").get(0);
    int reference = rp(first).reference();

    assertThat(
            send(raw, centre, RpMessage.error(false, reference, RpMessage.MEMORY_FULL).encode())
                .status())
        .isEqualTo(202);
    assertThat(fate(raw)).contains("memory is full");
    assertThat(answerTo(raw, centre, RpMessage.memoryAvailable(8).encode()).reference())
        .isEqualTo(8);

    assertThat(((Downlink.Deliver) Downlink.parse(rp(raw.phone().awaitMessage()).tpdu())).content())
        .isEqualTo(data);
    Pdu ack = RpMessage.ack(false, reference, Pdu.EMPTY).encode();
    assertThat(send(raw, centre, ack).status()).isEqualTo(202);
    Refused.with(send(raw, centre, ack), 488, "sms-unknown-report");
    assertThat(lab.api().sms(raw.impi(), false))
        .singleElement()
        .matches(one -> one.state().equals("delivered") && one.attempts() == 2);
  }

  @Test
  void aFailedAttemptIsRepeatedByTheTimer() {
    bob.register().wire().holdBack(request -> request.isRequest("MESSAGE"));
    alice.phone().sendSms(number(bob), "again", false);
    HeldRequest attempt = bob.wire().awaitHeld();
    bob.wire().holdBack(request -> false);
    attempt.respond(486);
    Lab.eventually(() -> assertThat(fate(bob)).contains("ended with 486"));

    lab.skip(Duration.ofSeconds(30));
    await().atMost(Lab.PATIENCE.multipliedBy(2)).until(() -> fate(bob).startsWith("sms-delivered"));

    assertThat(bob.phone().awaitSms().text()).isEqualTo("again");
  }

  @ParameterizedTest
  @CsvSource({"'', 96", "0005000000, 96", "000500000a01000281f1000005e8, 96", "0105000000, 97"})
  void aBadPduGetsAnRpErrorAndAReason(String hex, int cause) throws MalformedPduException {
    User raw = byHand();

    assertThat(answerTo(raw, "tel:+7", new Pdu(HexFormat.of().parseHex(hex))).cause())
        .isEqualTo(cause);
    assertThat(fate(raw)).startsWith("sms-malformed");
    assertThat(lab.api().why(raw.impi()).verdict().code()).isEqualTo("registered");
  }

  @Test
  void aSoftphoneAndAHandsetExchangeLongTexts() {
    User softphone = User.registered();
    String text = "Ünïcode ✓ ".repeat(20);

    assertThat(softphone.phone().message(alice.tel(), text).status()).isEqualTo(202);
    assertThat(alice.phone().awaitSms())
        .isEqualTo(new Sms(number(softphone), text, OptionalInt.empty()));
    alice.phone().sendSms(number(softphone), text, false);

    SipMessage plain = softphone.phone().awaitMessage();
    assertThat(plain.body()).isEqualTo(text);
    assertThat(plain.uris("From").get(0)).contains(number(alice));
    Lab.eventually(
        () ->
            assertThat(lab.api().sms(softphone.impi(), false))
                .allMatch(one -> one.state().equals("delivered")));
    Refused.with(softphone.phone().message(alice.tel(), "x".repeat(5000)), 413, "sms-too-long");
  }

  @Test
  void anOutsideCentreKeepsWhatACriterionOrItsOwnRouteGivesIt() {
    try (ExternalNode outside = new ExternalNode(lab.newAddress())) {
      lab.change("routes=+=" + outside.uri());
      alice.phone().sendSms(number(bob), "not by the trunk", false);

      for (List<String> settings :
          List.of(
              List.of("routes=+7=" + outside.uri()),
              List.of("routes=+=" + outside.uri(), "sms-centre=false"))) {
        lab.change(settings.toArray(String[]::new));
        assertIsTakenBy(outside);
      }
      lab.change(
          "routes=",
          "sms-centre=true",
          "application-servers=" + outside.socket.hostPort().split(":", -1)[0]);
      lab.api()
          .setCriteria(
              Optional.of(alice.impi()),
              "<InitialFilterCriteria><Priority>1</Priority><ApplicationServer><ServerName>%s</ServerName></ApplicationServer><TriggerPoint><ConditionTypeCNF>0</ConditionTypeCNF><SPT><Group>0</Group><Method>MESSAGE</Method></SPT></TriggerPoint></InitialFilterCriteria>"
                  .formatted(outside.uri())
                  .getBytes(StandardCharsets.UTF_8));
      assertIsTakenBy(outside);
    }
  }

  @Deployed
  @Test
  void whatTheCommandSendsOutlivesARestartAndReachesNoLog() throws IOException {
    String text = "The gate is open";
    lab.sallyport("sms", "send", "--from", "Alarm", number(bob), text).ok();
    assertThat(lab.sallyport("sms", "list").ok())
        .containsPattern("Alarm .* waiting")
        .doesNotContain(text);
    assertThat(lab.sallyport("sms", "send", "+33123456", text).refusal()).contains("No subscriber");

    lab.redeploy();

    assertThat(bob.register().phone().awaitSms())
        .isEqualTo(new Sms("Alarm", text, OptionalInt.empty()));
    Lab.eventually(
        () -> assertThat(lab.sallyport("why", bob.impi()).ok()).contains("(sms-delivered)"));
    assertThat(lab.sallyport("sms", "list", "--with-text", number(bob)).ok()).contains(text);
    try (Stream<Path> files =
        Stream.concat(Files.walk(Lab.DATA), Files.walk(Lab.DIRECTORY.resolve("server/log")))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        assertThat(Files.readString(file, StandardCharsets.ISO_8859_1).contains(text))
            .as("%s", file)
            .isFalse();
      }
    }
  }

  private void assertIsTakenBy(ExternalNode outside) {
    CompletableFuture<SipMessage> response =
        CompletableFuture.supplyAsync(() -> send(alice, "tel:+7", Pdu.of(0, 1)));
    outside.answer("MESSAGE", 200);
    assertThat(response.join().status()).isEqualTo(200);
  }

  /** It has the feature tag, and leaves the RP layer to the test. */
  private static User byHand() {
    User user = User.fresh(config -> config);
    user.phone()
        .register(
            new RegisterPlan()
                .editing(
                    register -> register.edit("Contact", contact -> contact + ";+g.3gpp.smsip")))
        .orThrow();
    return user;
  }

  private static SipMessage send(User from, String centre, Pdu body) {
    Flow flow = from.wire().current(Transport.UDP);
    return from.wire()
        .request(
            from.wire()
                .newRequest("MESSAGE", centre, flow)
                .withBody(RpMessage.CONTENT_TYPE, body.octets()),
            flow);
  }

  /** The centre's report, found by In-Reply-To. */
  private static RpMessage answerTo(User from, String centre, Pdu body)
      throws MalformedPduException {
    SipMessage accepted = send(from, centre, body);
    assertThat(accepted.status()).isEqualTo(202);
    SipMessage report = from.phone().awaitMessage();
    assertThat(report.header("In-Reply-To")).contains(accepted.callId());
    return rp(report);
  }

  private static RpMessage rp(SipMessage request) throws MalformedPduException {
    return RpMessage.parse(new Pdu(request.bodyOctets()));
  }

  private static String number(User user) {
    return "+" + user.sim().msisdn().digits();
  }

  private String fate(User user) {
    Verdict verdict = lab.api().why(user.impi()).lastMessage().verdict();
    return verdict.code() + ": " + verdict.sentence();
  }
}
