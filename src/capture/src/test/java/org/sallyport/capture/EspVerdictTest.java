package org.sallyport.capture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sallyport.capture.Reports.after;
import static org.sallyport.capture.Reports.assertVerdict;
import static org.sallyport.capture.Reports.findings;
import static org.sallyport.capture.Reports.lines;
import static org.sallyport.capture.Reports.only;
import static org.sallyport.capture.testing.Packets.udp;

import java.net.InetSocketAddress;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sallyport.capture.testing.Exchange;
import org.sallyport.capture.testing.Packets;
import org.sallyport.core.aka.AkaAlgorithm;
import org.sallyport.core.aka.Ck;
import org.sallyport.core.aka.Ik;
import org.sallyport.core.aka.K;
import org.sallyport.core.aka.SessionKeys;
import org.sallyport.core.aka.XorAlgorithm;
import org.sallyport.core.secagree.Spi;
import org.sallyport.core.secagree.Transform;

/** Where the keys come from, and the faults that only ESP shows. */
class EspVerdictTest {
  private final Exchange ims = new Exchange();

  @ParameterizedTest
  @EnumSource
  void everyPairIsReadWithKeysAndOnlyNullEncryptionWithout(Transform pair) {
    PhoneReport keyed = after(ims.using(pair).challenge(true).complete());
    assertVerdict(keyed.verdict(), "registered", pair.toString());
    assertThat(keyed.findings()).isEmpty();

    PhoneReport keyless = after(new Exchange().using(pair).challenge(false).complete());
    if (pair.encrypts()) {
      assertVerdict(keyless.verdict(), "cannot-tell", "--subscribers FILE");
      assertThat(lines(keyless)).endsWith("ESP", "ESP");
    } else {
      assertVerdict(keyless.verdict(), "registered", pair.toString());
    }
  }

  @Test
  void keysComeFromTheMaa() {
    ims.fromPhone(ims.firstRegister())
        .diameter(ims.mar(), ims.maa(2001))
        .toPhone(ims.challengeResponse());
    PhoneReport phone = after(ims.complete());

    assertThat(phone.verdict().code()).isEqualTo("registered");
    assertThat(lines(phone)).startsWith("REGISTER", "MAR", "MAA");
  }

  @Test
  void keysComeFromTheSimAndWrongOnesAreNotBlamedOnThePhone() {
    byte[] file = ims.challenge(false).complete().recording.pcap();
    Sims right =
        name -> Optional.<AkaAlgorithm>of(Exchange.SIM).filter(any -> name.equals(ims.imsi));
    assertThat(only(Reports.of(file, right)).verdict().code()).isEqualTo("registered");

    PhoneReport phone =
        only(Reports.of(file, name -> Optional.of(new XorAlgorithm(new K(new byte[16])))));
    assertThat(phone.verdict().code()).isEqualTo("cannot-tell");
    assertThat(findings(phone)).containsExactly("subscriber-keys-differ");
  }

  @ParameterizedTest
  @EnumSource(names = {"SHA1_AES", "MD5_NULL", "GCM"})
  void otherKeysFailTheIntegrityCheck(Transform pair) {
    ims.using(pair).challenge(true).espKeys =
        new SessionKeys(new Ck(ims.keys().ik().bytes()), new Ik(ims.keys().ck().bytes()));
    assertVerdict(
        after(ims.protectedFromPhone(ims.answer())).verdict(),
        "esp-integrity-failed",
        "from 10.46.0.2");
  }

  @Test
  void anotherPairThanTheAgreedOneIsNamed() {
    ims.challenge(true).transform = Transform.MD5_3DES;
    assertVerdict(
        after(ims.protectedFromPhone(ims.answer())).verdict(),
        "esp-integrity-failed",
        "with hmac-md5-96/des-ede3-cbc",
        "was hmac-sha-1-96/aes-cbc");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void anUnknownSpiIsNamedWithAndWithoutKeys(boolean withKeys) {
    ims.challenge(withKeys)
        .recording
        .add(ims.esp(new Spi(999), udp(ims.portUc(), ims.portPs(), ims.answer())));
    assertVerdict(after(ims).verdict(), "esp-unknown-spi", "SPI 999", "spi-s=4097");
  }

  @Test
  void anSaFromBeforeTheCaptureIsNotUnknown() {
    Packets.Ip old =
        new Packets.Ip(
            ims.phone.getAddress(),
            ims.pcscf.getAddress(),
            50,
            Packets.ints(999, 500, 1, 2, 3, 4, 5, 6));
    ims.challenge(true).recording.add(old);
    assertThat(after(ims.complete()).findings()).isEmpty();
  }

  @Test
  void swappedPortsAreNamed() {
    InetSocketAddress portPc = Exchange.PCSCF_END.portC().at(ims.pcscf.getAddress());
    ims.challenge(true)
        .recording
        .add(ims.esp(Exchange.PCSCF_END.spiS(), udp(ims.portUc(), portPc, ims.answer())));
    assertVerdict(
        after(ims).verdict(),
        "esp-wrong-ports",
        "from port 6301 to port 5100",
        "from port 6301 to port 6100");
  }

  @Test
  void a200OnTheWrongSaIsTheCauseOnceThePhoneRepeatsItself() {
    String answer = ims.challenge(true).answer();
    for (int i = 0; i < 3; i++) {
      ims.protectedFromPhone(answer)
          .recording
          .add(ims.esp(Exchange.UE_END.spiS(), udp(ims.portPs(), ims.portUc(), ims.ok())))
          .pause(500);
    }
    assertVerdict(after(ims).verdict(), "esp-wrong-ports", "The P-CSCF sends");
  }

  @Test
  void aResponseInClearToAProtectedRegisterIsTheCauseOnceThePhoneRepeatsItself() {
    String refresh = ims.challenge(true).complete().firstRegister();
    ims.protectedFromPhone(refresh).toPhone(ims.challengeResponse()).recording.pause(500);
    assertVerdict(
        after(ims.protectedFromPhone(refresh)).verdict(),
        "response-not-protected",
        "its 401 in clear",
        "still stands");
  }

  @Test
  void aGoodAnswerThatThePcscfIgnoresIsToldFromOneThatItForwards() {
    String answer = ims.challenge(true).answer();
    assertVerdict(
        after(ims.protectedFromPhone(answer)).verdict(),
        "challenge-unanswered",
        "did not answer the REGISTER");
    assertVerdict(after(ims.inCore(answer)).verdict(), "register-unanswered", "reached the P-CSCF");
  }

  @Test
  void aSynThatIsNotAnsweredIsNamed() {
    ims.challenge(true)
        .recording
        .add(
            ims.esp(
                Exchange.PCSCF_END.spiS(),
                Packets.tcp(ims.portUc(), ims.portPs(), 1, 0, Packets.SYN, new byte[0])));
    assertVerdict(
        after(ims).verdict(),
        "challenge-unanswered",
        "passed its check",
        "did not answer the TCP SYN",
        "port 6100");
  }

  @Test
  void aTunnelThroughANatIsReadAndIsNoFault() {
    InetSocketAddress outside = Packets.at("198.51.100.7", 40_000);
    ims.securityClient = ims.securityClient.replace("trans", "UDP-enc-tun");
    ims.securityServer = ims.securityServer.replace("trans", "UDP-enc-tun");
    ims.recording.add(udp(outside, ims.pcscf, ims.firstRegister()));
    ims.inCore(ims.response(401, ims.wwwAuthenticate() + ims.keyParameters()));
    ims.recording.add(udp(ims.pcscf, outside, ims.challengeResponse()));
    assertThat(after(ims).verdict().code()).isEqualTo("no-tunnel-arrived");

    InetSocketAddress portUc = Exchange.UE_END.portC().at(outside.getAddress());
    InetSocketAddress natT = new InetSocketAddress(ims.pcscf.getAddress(), 4500);
    ims.recording.add(
        udp(
            outside,
            natT,
            tunnelled(Exchange.PCSCF_END.spiS(), udp(portUc, ims.portPs(), ims.answer()))));
    ims.recording.add(
        udp(natT, outside, tunnelled(Exchange.UE_END.spiC(), udp(ims.portPs(), portUc, ims.ok()))));
    PhoneReport phone = after(ims);
    assertVerdict(phone.verdict(), "registered", "through a NAT");
    assertThat(phone.findings()).isEmpty();
  }

  @Test
  void theDecryptedCopiesOnATunDeviceAreNotClearText() {
    String answer = ims.challenge(true).answer();
    ims.protectedFromPhone(answer).recording.add(udp(ims.portUc(), ims.portPs(), answer));
    ims.recording.add(udp(ims.portPs(), ims.portUc(), ims.ok()));
    PhoneReport phone = after(ims.protectedToPhone(ims.ok()));

    assertThat(phone.events()).hasSize(6);
    assertThat(phone.events().get(4).detail()).contains("ESP set 4097");
    assertThat(phone.findings()).isEmpty();
  }

  private byte[] tunnelled(Spi spi, Packets.Ip inner) {
    return ims.esp(spi, new Packets.Ip(inner.source(), inner.destination(), 4, inner.octets()))
        .payload();
  }
}
