package org.sallyport.capture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sallyport.capture.Reports.after;
import static org.sallyport.capture.Reports.assertVerdict;
import static org.sallyport.capture.Reports.lines;
import static org.sallyport.capture.testing.Packets.avp;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sallyport.capture.testing.Exchange;
import org.sallyport.capture.testing.Packets;
import org.sallyport.capture.testing.Recording;

/** Calls, and what Rx says about their bearers. */
class CallVerdictTest {
  private static final int RX = 16_777_236;
  private static final byte[] AUDIO = avp(517, avp(520, 0));

  private Exchange ims = new Exchange();

  @Test
  void aCallWithItsBearerIsCompleted() {
    invite().bearer(AUDIO, 2001).respond(180).respond(200).ims.recording.pause(7000);
    PhoneReport phone =
        after(ims.protectedFromPhone(ims.message("BYE sip:b@example SIP/2.0", "BYE", "")));

    assertVerdict(
        phone.lastCall().verdict(),
        "call-completed",
        "dialled tel:+15550002",
        "caller hung up after 7 s");
    assertThat(phone.lastCall().call().caller().bearer()).isEqualTo("granted");
    assertThat(lines(phone))
        .endsWith("INVITE", "AAR", "AAA", "180 (INVITE)", "200 (INVITE)", "BYE");
  }

  @ParameterizedTest
  @CsvSource({"5063,PCC rule", "5065,knows no connection", "5061,log of the policy function"})
  void aRefusedBearerExplainsTheFailure(int result, String advice) {
    invite().bearer(AUDIO, result).respond(403);
    assertVerdict(
        after(ims).lastCall().verdict(),
        "no-media-bearer",
        "the PCRF answered " + result,
        "403",
        advice);
  }

  @Test
  void rxFindsAnIpv6PhoneByItsPrefix() {
    ims = new Exchange(new Recording(), 1, "2001:db8:46:1::2", "2001:db8:45::1");
    invite().bearer(AUDIO, 5063).respond(200);
    assertVerdict(after(ims).lastCall().verdict(), "no-media-bearer", "5063");
  }

  @Test
  void aSilentPcrfIsNamed() {
    invite().ims.diameter(aar(AUDIO));
    assertVerdict(
        after(respond(183).ims).lastCall().verdict(), "no-media-bearer", "did not answer");
  }

  @Test
  void aLostBearerExplainsTheBye() {
    invite()
        .bearer(AUDIO, 2001)
        .respond(200)
        .ims
        .diameter(Packets.diameter(RX, 258, true, "rx", avp(513, 2)));
    ims.protectedToPhone(ims.message("BYE sip:a@example SIP/2.0", "BYE", ""));
    assertVerdict(after(ims).lastCall().verdict(), "bearer-lost", "loss-of-bearer");
  }

  @Test
  void withoutRxItCannotTellWhetherABearerWasAskedFor() {
    assertVerdict(
        after(invite().respond(580).ims).lastCall().verdict(), "precondition-failure", "has no Rx");
  }

  @Test
  void anInviteWithoutAnyResponse() {
    invite().ims.recording.pause(30_000);
    assertVerdict(after(ims).lastCall().verdict(), "no-answer", "no response at all");
  }

  @Test
  void aRefusedSignallingBearerExplainsA403ToRegister() {
    ims.fromPhone(ims.firstRegister());
    bearer(avp(517, avp(520, 0), avp(519, avp(512, 2))), 5065);
    assertVerdict(
        after(ims.toPhone(ims.response(403))).verdict(), "signalling-bearer-refused", "5065");
  }

  @Test
  void bothPartiesAreFoundWithoutARegisterAndTheCoreIsNoPhone() {
    Exchange bob = new Exchange(ims.recording, 2, "10.46.0.3", "10.45.0.1");
    String invite = ims.message("INVITE tel:+15550002 SIP/2.0", "INVITE", "");
    String via = "Via: SIP/2.0/UDP 10.45.0.1;branch=z9hG4bKt\r\nVia: ";
    ims.fromPhone(invite).inCore(invite);
    bob.toPhone(
        invite
            .replace("tel:+15550002 ", "sip:10.46.0.3 ")
            .replace("Via: ", "P-Called-Party-ID: <tel:+15550002>\r\n" + via));
    String busy = ims.message("SIP/2.0 486 Busy Here", "INVITE", "");
    bob.fromPhone(busy.replace("Via: ", via));
    ims.inCore(busy).toPhone(busy);
    List<PhoneReport> phones = Reports.of(ims.recording.pcap()).phones();

    assertThat(phones)
        .extracting(PhoneReport::addresses)
        .containsExactly(List.of("10.46.0.2"), List.of("10.46.0.3"));
    for (PhoneReport phone : phones) {
      assertVerdict(phone.verdict(), "cannot-tell", "no REGISTER");
      assertVerdict(phone.lastCall().verdict(), "call-refused", "The callee answered 486 (busy)");
    }
  }

  private CallVerdictTest invite() {
    ims.challenge(true).complete().callId = "call";
    ims.protectedFromPhone(ims.message("INVITE tel:+15550002 SIP/2.0", "INVITE", ""));
    return this;
  }

  private CallVerdictTest respond(int status) {
    ims.protectedToPhone(ims.message("SIP/2.0 " + status + " Phrase", "INVITE", ""));
    return this;
  }

  private CallVerdictTest bearer(byte[] media, int result) {
    ims.diameter(aar(media), Packets.diameter(RX, 265, false, "rx", Packets.result(result)));
    return this;
  }

  private byte[] aar(byte[] media) {
    byte[] address = ims.phone.getAddress().getAddress();
    byte[] framed =
        address.length == 4
            ? avp(8, address)
            : avp(97, Packets.shorts(64), Arrays.copyOf(address, 8));
    return Packets.diameter(RX, 265, true, "rx", framed, media);
  }
}
