package org.sallyport.capture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sallyport.capture.Reports.after;
import static org.sallyport.capture.Reports.assertVerdict;
import static org.sallyport.capture.Reports.findings;
import static org.sallyport.capture.Reports.lines;
import static org.sallyport.capture.Reports.only;
import static org.sallyport.capture.testing.Packets.udp;

import java.net.InetSocketAddress;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sallyport.api.Json;
import org.sallyport.api.Why;
import org.sallyport.capture.testing.Exchange;
import org.sallyport.capture.testing.Packets;
import org.sallyport.capture.testing.Recording;
import org.sallyport.core.history.Verdict;

/** Faults of a registration that its SIP and Cx show. */
class RegistrationVerdictTest {
  private static final String AUTS = ", auts=\"AAAAAAAAAAAAAAAAAAA=\"";

  private final Exchange ims = new Exchange();

  @Test
  void aGoodRegistrationHasItsLadderAndNoFinding() {
    PhoneReport phone = after(ims.challenge(true).complete());

    assertVerdict(phone.verdict(), "registered", "by ipsec with hmac-sha-1-96/aes-cbc.");
    assertThat(lines(phone))
        .containsExactly(
            "REGISTER", "401 (REGISTER)", "temporary", "REGISTER", "200 (REGISTER)", "current");
    assertThat(phone.events().get(3).detail())
        .isEqualTo("10.46.0.2:6301 UDP, ESP set 4097, packet 4");
    assertThat(phone.contacts())
        .containsExactly(new Why.Contact(ims.impi(), "", "ipsec", "10.46.0.2"));
    assertThat(phone.saSets())
        .containsExactly(new Why.LiveSet("set 4097, hmac-sha-1-96/aes-cbc", "current"));
    assertThat(phone.findings()).isEmpty();
  }

  @Test
  void aRegistrationEndsByRequestAndByExpiry() {
    ims.challenge(true).complete();
    ims.protectedFromPhone(ims.register("Expires: 0")).protectedToPhone(ims.response(200));
    assertVerdict(after(ims).verdict(), "registration-ended", "not registered now");

    Exchange other = new Exchange().challenge(true).complete();
    other.recording.pause(600_000);
    assertVerdict(after(other).verdict(), "registration-ended", "expired");
  }

  @Test
  void aNatIsNamedAlsoWhereBothOfItsSidesAreCaptured() {
    String register = ims.firstRegister();
    InetSocketAddress masqueraded = Packets.at("172.22.0.8", 5060);
    ims.recording.add(Packets.gtp(udp(ims.phone, ims.pcscf, register).octets()));
    ims.recording.add(udp(masqueraded, ims.pcscf, register));
    ims.recording.add(udp(ims.pcscf, masqueraded, ims.challengeResponse()));
    PhoneReport phone = after(ims);

    assertVerdict(
        phone.verdict(),
        "nat-detected",
        "Via names 10.46.0.2, and the packet came from 172.22.0.8");
    assertThat(lines(phone)).containsOnlyOnce("REGISTER", "nat-detected");
  }

  @Test
  void aNatIsSeenFromThePhonesSideInReceived() {
    ims.fromPhone(ims.firstRegister())
        .toPhone(ims.challengeResponse().replace(";branch", ";received=198.51.100.7;branch"));
    assertVerdict(after(ims).verdict(), "nat-detected", "198.51.100.7");
  }

  @Test
  void keysThatReachThePhoneAreNamedAndNotPrinted() {
    ims.fromPhone(ims.firstRegister());
    ims.toPhone(
        ims.response(
            401,
            ims.wwwAuthenticate() + ims.keyParameters(),
            "Security-Server: " + ims.securityServer));
    ims.protectedFromPhone(ims.answer());
    ims.protectedToPhone(
        ims.response(500, "Warning: 399 core \"bad key " + ims.keys().ck().hex() + "\""));
    PhoneReport phone = after(ims);

    assertThat(findings(phone)).containsExactly("keys-reached-phone");
    assertVerdict(phone.verdict(), "register-refused", "500 Phrase", "bad key [hidden]");
    assertThat(Json.write(phone)).doesNotContain(ims.keys().ck().hex(), ims.keys().ik().hex());
  }

  @ParameterizedTest
  @ValueSource(ints = {401, 494})
  void noCommonAlgorithmShowsBothLists(int status) {
    ims.securityServer = "ipsec-3gpp;alg=hmac-md5-96;ealg=null";
    ims.fromPhone(ims.firstRegister())
        .toPhone(ims.challengeResponse().replace(" 401 ", " " + status + " "));
    assertVerdict(
        after(ims).verdict(),
        "no-common-algorithm",
        "offers hmac-sha-1-96/aes-cbc",
        "names hmac-md5-96/null");
  }

  @Test
  void aChangedSecurityVerifyNamesTheParameter() {
    ims.challenge(true).securityServer = ims.securityServer.replace("port-c=5100", "port-c=5200");
    ims.protectedFromPhone(ims.answer()).protectedToPhone(ims.response(494));
    assertVerdict(
        after(ims).verdict(), "security-verify-mismatch", "port-c=5200 instead of port-c=5100");
  }

  @Test
  void aChangedSecurityClientIsNamedAlsoIfTheCoreAcceptsIt() {
    ims.challenge(true).securityClient += ",tls";
    PhoneReport phone = after(ims.complete());

    assertThat(phone.verdict().code()).isEqualTo("registered");
    assertVerdict(phone.findings().get(0), "security-client-mismatch", "2 entries instead of 1");
  }

  @Test
  void oneResynchronisationIsAFindingAndTwoAreTheCause() {
    ims.challenge(true).fromPhone(ims.declining(AUTS)).toPhone(ims.challengeResponse()).complete();
    PhoneReport phone = after(ims);
    assertThat(phone.verdict().code()).isEqualTo("registered");
    assertThat(findings(phone)).containsExactly("resynchronisation");

    Exchange loop = new Exchange().challenge(true);
    loop.fromPhone(loop.declining(AUTS)).toPhone(loop.challengeResponse());
    loop.fromPhone(loop.declining(AUTS)).toPhone(loop.response(403));
    assertVerdict(after(loop).verdict(), "resynchronisation-loop", "still refuses");
  }

  @Test
  void anAutsThatTheHssRefusesIsTheCause() {
    ims.challenge(true)
        .fromPhone(ims.declining(AUTS))
        .diameter(ims.mar(), ims.maa(4181))
        .toPhone(ims.response(403));
    assertVerdict(after(ims).verdict(), "bad-auts", "4181");
  }

  @Test
  void aSimThatRejectsTheNetworkIsTheCause() {
    ims.challenge(true).fromPhone(ims.declining("")).toPhone(ims.response(403));
    assertVerdict(after(ims).verdict(), "network-rejected", "OPc");
  }

  @Test
  void theMaaShowsAWrongResponse() {
    ims.fromPhone(ims.firstRegister())
        .diameter(ims.mar(), ims.maa(2001))
        .toPhone(ims.challengeResponse());
    ims.protectedFromPhone(ims.answer().replace("response=\"", "response=\"0"))
        .protectedToPhone(ims.response(403));
    assertVerdict(after(ims).verdict(), "wrong-response", "XRES");
  }

  @Test
  void aRightResponseThatIsChallengedAgainIsNotCalledWrong() {
    ims.fromPhone(ims.firstRegister())
        .diameter(ims.mar(), ims.maa(2001))
        .toPhone(ims.challengeResponse());
    ims.protectedFromPhone(ims.answer()).protectedToPhone(ims.response(401, ims.wwwAuthenticate()));
    assertVerdict(after(ims).verdict(), "challenge-repeated", "challenged again");
  }

  @ParameterizedTest
  @CsvSource({"5001,unknown-subscriber", "5002,identities-dont-match", "5006,hss-refused"})
  void theHssExplainsA403(int result, String code) {
    ims.fromPhone(ims.firstRegister())
        .diameter(ims.mar(), ims.maa(result))
        .toPhone(ims.response(403));
    assertVerdict(after(ims).verdict(), code, "HSS");
  }

  @Test
  void aSilentHssExplainsA504() {
    ims.fromPhone(ims.firstRegister()).diameter(ims.mar()).recording.pause(5000);
    assertVerdict(after(ims.toPhone(ims.response(504))).verdict(), "hss-unreachable", "packet 3");
  }

  @Test
  void ourOwnWarningIsTheVerdict() {
    ims.fromPhone(ims.firstRegister())
        .toPhone(
            ims.response(
                403, "Warning: 399 sallyport \"port-in-use: The port is taken. Offer another.\""));
    assertThat(after(ims).verdict())
        .isEqualTo(new Verdict("port-in-use", false, "The port is taken.", "Offer another."));
  }

  @Test
  void silenceAfterThe401IsTheCauseOnlyIfTheCaptureWaited() {
    ims.challenge(true);
    assertVerdict(
        only(Reports.of(ims.recording.pcap())).verdict(),
        "cannot-tell",
        "ends 0.0 s after the 401");
    assertVerdict(after(ims).verdict(), "no-esp-arrived", "10.0 s", "its own filter");
  }

  @Test
  void theEndOfAPcapngCaptureCountsAsWaiting() {
    long stopped = Recording.START.plusSeconds(30).toEpochMilli();
    byte[] statistics = Recording.block(5, Packets.ints(0, (int) (stopped >> 32), (int) stopped));
    byte[] file = Packets.join(ims.challenge(true).recording.pcapng(1), statistics);
    assertVerdict(only(Reports.of(file)).verdict(), "no-esp-arrived", "30.0 s");
  }

  @Test
  void anUnfinishedLastAttemptDoesNotHideTheFailureBeforeIt() {
    ims.challenge(true).recording.pause(30_000);
    assertVerdict(
        only(Reports.of(ims.challenge(true).recording.pcap())).verdict(),
        "no-esp-arrived",
        "30.0 s");
  }

  @Test
  void aRegisterThatIsRepeatedAfterThe401DidNotGetIt() {
    String register = ims.firstRegister();
    ims.fromPhone(register).toPhone(ims.challengeResponse()).recording.pause(500);
    assertVerdict(
        after(ims.fromPhone(register)).verdict(), "response-not-received", "after the 401");
  }

  @Test
  void aRegisterWithoutAResponseAndItsIcmpError() {
    Packets.Ip register = udp(ims.phone, ims.pcscf, ims.firstRegister());
    ims.recording.add(register);
    assertVerdict(after(ims).verdict(), "register-unanswered", "no final response");
    ims.recording.add(register).add(Packets.icmp(ims.pcscf.getAddress(), 0x0303, 0, register));
    assertVerdict(
        after(ims).verdict(), "icmp-error", "10.45.0.1 answered with ICMP port unreachable");
  }

  @Test
  void a401WithoutSecurityServerAndAnAnswerInClear() {
    ims.fromPhone(ims.firstRegister()).toPhone(ims.response(401, ims.wwwAuthenticate()));
    assertVerdict(after(ims).verdict(), "no-security-server", "no SAs can be made");

    Exchange other = new Exchange().challenge(true);
    assertVerdict(
        after(other.fromPhone(other.answer())).verdict(), "answer-not-protected", "in clear");
  }

  @Test
  void theCoresOwnLegsStandInForEspThatIsNotCaptured() {
    PhoneReport phone = after(ims.challenge(true).inCore(ims.answer()).inCore(ims.ok()));

    assertVerdict(phone.verdict(), "registered", "ipsec");
    assertThat(phone.events().get(3).detail()).contains("between the CSCFs");
  }

  @Test
  void keysBetweenTheCscfsHaveNotReachedThePhone() {
    ims.inCore(ims.firstRegister())
        .inCore(ims.response(401, ims.wwwAuthenticate() + ims.keyParameters()));
    PhoneReport phone = after(ims);

    assertVerdict(phone.verdict(), "cannot-tell", "lacks the phone's side");
    assertThat(phone.findings()).isEmpty();
  }

  @Test
  void aThirdPartyRegisterIsNoPhones() {
    ims.challenge(true).complete().callId = "third-party";
    String register =
        ims.register("Expires: 600").replaceFirst("From: <[^>]*>", "From: <sip:scscf.example>");
    ims.recording.add(udp(Exchange.ICSCF, Packets.at("10.9.0.9", 5060), register));
    assertVerdict(after(ims).verdict(), "registered", "ipsec");
  }
}
