package org.sallyport.hss;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.sallyport.hss.Ggsn.SECRET;
import static org.sallyport.hss.Ggsn.START;
import static org.sallyport.hss.Ggsn.STOP;
import static org.sallyport.hss.Ggsn.framed;
import static org.sallyport.hss.Ggsn.imsi;
import static org.sallyport.hss.Ggsn.text;
import static org.sallyport.hss.HssFixture.KEYS;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.identity.Imsi;
import org.sallyport.cx.AuthScheme;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.Maa;
import org.sallyport.cx.Mar;
import org.sallyport.cx.Rtr;
import org.sallyport.cx.Saa;
import org.sallyport.cx.Sar;
import org.sallyport.cx.ServerName;
import org.sallyport.diameter.DiameterException;
import org.sallyport.state.testing.OnBothDatabases;

/** What becomes of a registration when its address is given up (TR 33.978 6.2.1). */
@OnBothDatabases
class BearerLossTest extends AccountingFixture {
  private static final byte[] FIRST = framed("10.45.0.1");
  private static final byte[] SECOND = framed("10.45.0.2");

  @BeforeEach
  void registerAnn() throws IOException {
    ggsn.report(START, imsi(ANN), FIRST, text(32, "north"));
    register(ANN, AuthScheme.EARLY_IMS);
  }

  @Test
  void aNewAddressIsConfirmedOnlyAfterTheRta() throws Exception {
    ggsn.report(START, imsi(ANN), FIRST);
    assertThat(isRtrPending(ANN)).as("a second context has the same address").isFalse();
    byte[] start = ggsn.request(SECRET, START, imsi(ANN), SECOND);
    ggsn.send(start);
    CompletableFuture<CxResult> rta = rtrFor(ANN);
    ggsn.send(start);
    ggsn.expectSilence();
    rta.complete(CxResult.SUCCESS);
    ggsn.confirmation(start);
    assertThat(isRegistered(ANN)).isFalse();
    assertThat(bound(ANN)).isEqualTo("10.45.0.2");
  }

  @Test
  void aSilentScscfDelaysAStartOnlySoLongAndANewSarAbandonsTheRtr() throws Exception {
    listen(SOON, NEVER, Map.of());
    ggsn.report(START, imsi(ANN), SECOND);
    CompletableFuture<CxResult> late = rtrFor(ANN);
    mar(ANN, AuthScheme.AKA);
    sar(ANN, Sar.Type.RE_REGISTRATION);
    assertThat(isRtrPending(ANN)).as("a refresh from the old address").isTrue();
    register(ANN, AuthScheme.EARLY_IMS);
    assertThat(isRtrPending(ANN)).isFalse();
    late.complete(CxResult.SUCCESS);
    listen(NEVER, NEVER, Map.of());
    assertThat(isRegistered(ANN)).isTrue();
  }

  @Test
  void theFormerHolderOfAnAddressIsDeregistered() throws Exception {
    byte[] start = ggsn.request(SECRET, START, imsi(BOB), FIRST);
    ggsn.send(start);
    rtrFor(ANN).complete(CxResult.SUCCESS);
    ggsn.confirmation(start);
    assertThat(isRegistered(ANN)).isFalse();
  }

  @Test
  void anRtrIsRepeatedUntilItIsAnsweredEvenAfterACrash() throws Exception {
    ggsn.report(STOP, imsi(ANN), FIRST);
    rtrFor(ANN);
    crash();
    listen(NEVER, SOON, Map.of());
    rtrFor(ANN)
        .completeExceptionally(new DiameterException(DiameterException.Kind.UNREACHABLE, "Away."));
    rtrFor(ANN).complete(CxResult.TOO_BUSY);
    rtrFor(ANN).complete(CxResult.SUCCESS);
    await().until(() -> !isRegistered(ANN));
    assertThat(isRtrPending(ANN)).isFalse();
  }

  @Test
  void aRegistrationByAnotherMechanismStays() throws Exception {
    ggsn.report(START, imsi(BOB), SECOND);
    register(BOB, AuthScheme.AKA);
    ggsn.report(STOP, imsi(BOB), SECOND);
    assertThat(isRtrPending(BOB)).isFalse();

    ggsn.report(STOP, imsi(ANN), FIRST);
    rtrFor(ANN).complete(Rtr.STILL_REGISTERED);
    await().until(() -> !isRtrPending(ANN));
    assertThat(List.of(ANN, BOB)).allMatch(this::isRegistered);
  }

  @Test
  void aSarThatWasOnItsWayDoesNotSaveTheOldAddress() throws Exception {
    ggsn.report(START, imsi(BOB), SECOND);
    mar(BOB, AuthScheme.EARLY_IMS);
    ggsn.report(STOP, imsi(BOB), SECOND);
    sar(BOB, Sar.Type.REGISTRATION);
    rtrFor(BOB);
    assertThat(isRtrPending(BOB)).isTrue();
  }

  @Test
  void anotherScscfCannotTakeOverOnALostAddress() throws Exception {
    ServerName other = new ServerName("sip:other");
    Impi impi = ANN.impi(HssFixture.DOMAIN);
    Impu impu = ANN.temporaryImpu(HssFixture.DOMAIN);
    assertThat(
            fixture
                .hss
                .multimediaAuth(Mar.of(impi, impu, other, AuthScheme.EARLY_IMS), NODE)
                .join()
                .earlyIms())
        .isPresent();
    ggsn.report(STOP, imsi(ANN), FIRST);
    assertThat(
            fixture
                .hss
                .serverAssignment(Sar.of(impi, impu, other, Sar.Type.REGISTRATION), NODE)
                .join())
        .isEqualTo(Saa.of(CxResult.IDENTITY_ALREADY_REGISTERED));
  }

  @ParameterizedTest
  @ValueSource(ints = {Ggsn.ON, Ggsn.OFF})
  void aGatewayThatStartsOrStopsLosesOnlyItsOwnBearers(int status) throws Exception {
    ggsn.report(START, imsi(BOB), SECOND, text(32, "south"));
    ggsn.report(status, text(32, "north"));
    assertThat(List.of(bound(ANN), bound(BOB))).containsExactly("", "10.45.0.2");
    rtrFor(ANN);
  }

  @Test
  void manyLostBearersAreToldAWindowAtATime() throws Exception {
    List<Imsi> many =
        IntStream.range(100, 240).mapToObj(n -> new Imsi("001010000000" + n)).toList();
    fixture.load(
        many.stream()
            .map(user -> user + ",sim," + user.digits().substring(2))
            .collect(Collectors.joining("\n", "imsi,auth,msisdn\n", "")));
    for (Imsi user : many) {
      ggsn.report(
          START, imsi(user), text(32, "west"), framed("10.46.0." + user.digits().substring(12)));
      mar(user, AuthScheme.EARLY_IMS);
    }
    ggsn.report(Ggsn.OFF, text(32, "west"));
    for (Imsi user : many) {
      rtrFor(user).complete(CxResult.SUCCESS);
    }
    await().until(() -> many.stream().noneMatch(this::isRtrPending));
  }

  @Test
  void forbiddingEarlyImsEndsItsRegistration() throws Exception {
    listen(NEVER, SOON, Map.of());
    assertThat(
            fixture
                .load("imsi,ki,opc,msisdn,Early IMS", ANN + "," + KEYS + ",15550001,FALSE")
                .updated())
        .isOne();
    rtrFor(ANN);
    assertThat(mar(ANN, AuthScheme.EARLY_IMS))
        .isEqualTo(Maa.of(CxResult.AUTH_SCHEME_NOT_SUPPORTED));
  }

  @Test
  void anImpiOfTheSubscribersOwnIsRegisteredApart() throws Exception {
    fixture.load("imsi,ki,opc,msisdn,impi", BOB + "," + KEYS + ",15550002,bob@ims.test");
    Impi own = new Impi("bob@ims.test");
    Impu number = new Impu("tel:+15550002");
    fixture.hss.serverAssignment(Sar.of(own, number, SCSCF, Sar.Type.REGISTRATION), NODE).join();
    ggsn.report(START, imsi(BOB), SECOND);
    assertThat(
            fixture
                .hss
                .multimediaAuth(Mar.of(own, number, SCSCF, AuthScheme.EARLY_IMS), NODE)
                .join())
        .isEqualTo(Maa.of(CxResult.AUTH_SCHEME_NOT_SUPPORTED));
    register(BOB, AuthScheme.EARLY_IMS);
    ggsn.report(STOP, imsi(BOB), SECOND);
    rtrFor(BOB).complete(CxResult.SUCCESS);
    await().until(() -> !isRtrPending(BOB));
    assertThat(isRegistered(BOB)).isTrue();
    fixture
        .hss
        .serverAssignment(Sar.of(own, number, SCSCF, Sar.Type.USER_DEREGISTRATION), NODE)
        .join();
    assertThat(isRegistered(BOB)).isFalse();
  }
}
