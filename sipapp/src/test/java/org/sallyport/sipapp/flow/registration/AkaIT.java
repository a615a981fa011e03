package org.sallyport.sipapp.flow.registration;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.aka.Amf;
import org.sallyport.core.aka.AuthenticationCentre;
import org.sallyport.core.aka.AuthenticationVector;
import org.sallyport.core.aka.Auts;
import org.sallyport.core.aka.Milenage;
import org.sallyport.core.aka.Op;
import org.sallyport.core.aka.Rand;
import org.sallyport.core.aka.Sqn;
import org.sallyport.core.aka.Usim;
import org.sallyport.core.aka.XorAlgorithm;
import org.sallyport.core.bytes.Octets;
import org.sallyport.core.digest.AkaNonce;
import org.sallyport.core.digest.DigestParameters;
import org.sallyport.core.net.Transport;
import org.sallyport.core.secagree.MalformedHeaderException;
import org.sallyport.phone.Outcome;
import org.sallyport.phone.Phone;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.phone.Registering;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** IMS AKA between a SIM and the HSS (TS 33.203 6.1, 7.3.1). */
@LabTest
class AkaIT {
  private static final Sqn FAR_AHEAD = new Sqn(1 << 20);

  private final Lab lab = Lab.get();

  @Test
  void aSubscriberGivenByOpRegisters() {
    MadeUpSim sim = lab.unknownSubscriber();
    load("imsi,ki,op,msisdn", sim, "");
    Op op = new Op(sim.opc().bytes());

    assertThat(
            phone(sim, new Usim(new Milenage(sim.k(), Milenage.opc(sim.k(), op)), Sqn.ZERO))
                .register()
                .succeeded())
        .isTrue();
  }

  @Test
  void aTestSimWithTheXorAlgorithmRegisters() {
    MadeUpSim sim = lab.unknownSubscriber();
    load("imsi,ki,opc,msisdn,auth", sim, ",xor");

    assertThat(phone(sim, new Usim(new XorAlgorithm(sim.k()), Sqn.ZERO)).register().succeeded())
        .isTrue();
  }

  @Test
  void opcEnteredAsOpIsSuggestedAndLeavesNoSas() {
    MadeUpSim sim = lab.unknownSubscriber();
    load("imsi,ki,op,msisdn", sim, "");
    User user = User.of(sim, lab.newAddress(), config -> config);

    Outcome outcome = user.phone().register();

    assertThat(outcome.result()).isEqualTo(Outcome.Result.NETWORK_NOT_AUTHENTIC);
    assertThat(Refused.with(outcome, 403, "network-rejected")).contains("OPc was entered as OP");
    assertThat(user.sets()).isEmpty();
  }

  @Test
  void aSimThatIsAheadIsResynchronisedAndItsFirstSasGo() {
    MadeUpSim sim = lab.newSubscriber();
    User user = new User(sim, phone(sim, new Usim(new Milenage(sim.k(), sim.opc()), FAR_AHEAD)));
    Registering procedure = user.phone().beginRegistration();
    procedure.response();
    long firstSpi = user.sets().get(0).pcscf().spiS();

    assertThat(procedure.answer().status()).isEqualTo(401);
    assertThat(user.sets()).singleElement().matches(set -> set.pcscf().spiS() != firstSpi);
    procedure.complete().orThrow();
    user.awaitSets("current");
  }

  @Test
  void aCorruptAutsLeavesTheSqnAlone() {
    MadeUpSim sim = lab.newSubscriber();
    Phone ahead = phone(sim, new Usim(new Milenage(sim.k(), sim.opc()), FAR_AHEAD));
    String corrupt = "auts=\"" + new Auts(new byte[Auts.LENGTH]).base64() + "\"";

    Refused.with(
        ahead
            .beginRegistration()
            .answer(
                report ->
                    report.edit(
                        "Authorization", it -> it.replaceFirst("auts=\"[^\"]*\"", corrupt))),
        403,
        "bad-auts");

    assertThat(lab.saSets(ahead)).isEmpty();
    Usim unused = sim.usim();
    phone(sim, unused).register().orThrow();
    assertThat(unused.highestSqn().seq())
        .as("one vector for each of the two challenges")
        .isEqualTo(2);
  }

  @Test
  void aSecondAutsInARowIsCalledALoop() {
    MadeUpSim sim = lab.newSubscriber();
    Milenage milenage = new Milenage(sim.k(), sim.opc());
    Usim usim = new Usim(milenage, FAR_AHEAD);
    Registering procedure = phone(sim, usim).beginRegistration();
    procedure.answer();
    // Another HSS uses the SIM meanwhile, at every IND.
    for (int ind = 0; ind < 1 << Sqn.IND_BITS; ind++) {
      AuthenticationVector other =
          new AuthenticationCentre(milenage)
              .vector(Rand.random(new Random(ind)), Sqn.of(1 << 24, ind), Amf.ZERO);
      usim.authenticate(other.rand(), other.autn());
    }

    Refused.with(procedure.answer(), 403, "resynchronisation-loop");
    new User(sim, null).assertVerdict("resynchronisation-loop");
  }

  @Test
  void aVectorIsGoodForOneAnswer() {
    User user = User.fresh();
    Registering procedure = user.phone().beginRegistration();
    SipMessage right = procedure.prepareAnswer();
    Refused.with(procedure.answerWrongly(), 403, "wrong-response");

    SipMessage again =
        user.wire()
            .request(
                right.without("Via").with("CSeq", "9 REGISTER"), user.wire().clear(Transport.UDP));

    assertThat(again.status()).isEqualTo(401);
    assertThat(right.header("Authorization").orElseThrow()).doesNotContain(nonce(again).text());
    assertThat(user.isRegisteredInHss()).isFalse();
  }

  @Test
  void anAnswerUnderAnotherCallIdIsWrong() {
    Registering procedure = User.fresh().phone().beginRegistration();

    assertThat(
            Refused.with(
                procedure.answer(sm7 -> sm7.with("Call-ID", "another")), 403, "wrong-response"))
        .contains("Call-ID");
  }

  /** One RES in 32 has a zero octet, so 1000 challenges all lack one once in 10^13 runs. */
  @ParameterizedTest
  @ValueSource(strings = {"RES", "CK", "IK"})
  void aZeroOctetWorks(String where) {
    User user = User.fresh();
    for (int tries = 1; tries <= 1000 && user.phone().registration().isEmpty(); tries++) {
      user = tries % 100 == 0 ? User.fresh() : user; // Before attempts-per-address is used up.
      Milenage milenage = new Milenage(user.sim().k(), user.sim().opc());
      Registering procedure = user.phone().beginRegistration();
      Rand rand = nonce(procedure.response()).rand();
      Octets value =
          Map.of("RES", milenage.f2(rand), "CK", milenage.f3(rand), "IK", milenage.f4(rand))
              .get(where);
      if (value.hex().matches("(..)*00.*")) {
        procedure.complete().orThrow();
      }
    }

    user.reach(user);
  }

  private void load(String header, MadeUpSim sim, String more) {
    String row = MadeUpSim.file(List.of(sim)).lines().toList().get(1);
    lab.load(header, row + more);
  }

  private Phone phone(MadeUpSim sim, Usim usim) {
    return lab.phone(
        new PhoneConfig(
                sim.imsi(), usim, lab.newAddress(), new InetSocketAddress(Lab.SERVER_V4, 5060))
            .automatic(false));
  }

  private static AkaNonce nonce(SipMessage challenge) {
    try {
      return AkaNonce.parse(
          DigestParameters.parse(challenge.header("WWW-Authenticate").orElseThrow())
              .require("nonce"));
    } catch (MalformedHeaderException e) {
      throw new AssertionError(e);
    }
  }
}
