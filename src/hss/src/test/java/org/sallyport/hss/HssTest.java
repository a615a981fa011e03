package org.sallyport.hss;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sallyport.hss.HssFixture.DOMAIN;
import static org.sallyport.hss.HssFixture.KEYS;
import static org.sallyport.hss.HssFixture.KI;
import static org.sallyport.hss.HssFixture.OPC;

import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sallyport.core.aka.AuthenticationVector;
import org.sallyport.core.aka.Auts;
import org.sallyport.core.aka.K;
import org.sallyport.core.aka.Milenage;
import org.sallyport.core.aka.Opc;
import org.sallyport.core.aka.Sqn;
import org.sallyport.core.aka.Usim;
import org.sallyport.core.aka.XorAlgorithm;
import org.sallyport.core.bytes.Octets;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.identity.Imsi;
import org.sallyport.cx.AuthData;
import org.sallyport.cx.AuthScheme;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.Lia;
import org.sallyport.cx.Lir;
import org.sallyport.cx.Maa;
import org.sallyport.cx.Mar;
import org.sallyport.cx.Rtr;
import org.sallyport.cx.Saa;
import org.sallyport.cx.Sar;
import org.sallyport.cx.ServerName;
import org.sallyport.cx.Uaa;
import org.sallyport.cx.Uar;
import org.sallyport.cx.UserProfile;
import org.sallyport.diameter.DiameterIdentity;
import org.sallyport.hss.store.ScscfAssignment;
import org.sallyport.state.testing.Engine;
import org.sallyport.state.testing.OnBothDatabases;

@OnBothDatabases
class HssTest {
  private static final Imsi IMSI = new Imsi("001010000000001");
  private static final Impi IMPI = IMSI.impi(DOMAIN);
  private static final Impu IMPU = IMSI.temporaryImpu(DOMAIN);
  private static final Impu TEL = new Impu("tel:+15550001");
  private static final ServerName SCSCF = new ServerName("sip:127.0.0.1:6060");
  private static final DiameterIdentity NODE = new DiameterIdentity("scscf.ims.test", DOMAIN);
  private static final Mar MAR = Mar.aka(IMPI, IMPU, SCSCF);
  private static final Milenage SIM =
      new Milenage(new K(Octets.parseHex(KI)), new Opc(Octets.parseHex(OPC)));

  @Parameter Engine engine;
  @TempDir private Path data;
  private HssFixture fixture;

  @BeforeEach
  void provision() {
    fixture = new HssFixture(engine, data);
    fixture.load(
        "imsi,ki,opc,msisdn,auth,impi,impu",
        IMSI + "," + KEYS + ",15550001",
        "001010000000002,,,15550002,sim",
        "001010000000003," + KI + ",,,xor,bob@ims.test,sip:bob@ims.test");
  }

  @AfterEach
  void close() {
    fixture.close();
  }

  @Test
  void followsARegistrationFromFirstContactToItsEnd() {
    assertThat(uar(IMPI, IMPU)).isEqualTo(Uaa.of(CxResult.FIRST_REGISTRATION));
    assertThat(answer(new Usim(SIM, Sqn.ZERO), vector(MAR))).isInstanceOf(Usim.Accepted.class);
    assertThat(uar(IMPI, TEL))
        .isEqualTo(new Uaa(CxResult.SUBSEQUENT_REGISTRATION, Optional.of(SCSCF)));
    assertThat(lir(TEL)).isEqualTo(Lia.of(CxResult.IDENTITY_NOT_REGISTERED));

    UserProfile profile = sar(Sar.Type.REGISTRATION).profile().orElseThrow();
    assertThat(profile.unbarred()).containsExactly(new Impu("sip:+15550001@ims.test"), TEL);
    assertThat(profile.contains(IMPU)).isTrue();
    sar(Sar.Type.AUTHENTICATION_FAILURE);
    assertThat(lir(TEL)).isEqualTo(new Lia(CxResult.SUCCESS, Optional.of(SCSCF)));

    Sar foreign = Sar.of(IMPI, IMPU, new ServerName("sip:other"), Sar.Type.USER_DEREGISTRATION);
    assertThat(fixture.hss.serverAssignment(foreign, NODE).join().result())
        .isEqualTo(CxResult.IDENTITY_ALREADY_REGISTERED);
    sar(Sar.Type.USER_DEREGISTRATION);
    assertThat(lir(TEL)).isEqualTo(Lia.of(CxResult.IDENTITY_NOT_REGISTERED));
  }

  @Test
  void aFailedFirstAuthenticationFreesTheServerName() {
    vector(MAR);
    sar(Sar.Type.AUTHENTICATION_FAILURE);
    assertThat(uar(IMPI, IMPU)).isEqualTo(Uaa.of(CxResult.FIRST_REGISTRATION));
  }

  @Test
  void anotherScscfTakesOverOnlyOnceItHasAuthenticatedTheUser() {
    sar(Sar.Type.REGISTRATION);
    ServerName other = new ServerName("sip:other");
    DiameterIdentity otherNode = new DiameterIdentity("other.ims.test", DOMAIN);
    Sar takeOver = Sar.of(IMPI, IMPU, other, Sar.Type.REGISTRATION);
    assertThat(fixture.hss.multimediaAuth(Mar.aka(IMPI, IMPU, other), otherNode).join().akaVector())
        .isPresent();
    assertThat(lir(TEL).serverName()).contains(SCSCF);
    fixture
        .hss
        .serverAssignment(Sar.of(IMPI, IMPU, other, Sar.Type.AUTHENTICATION_FAILURE), otherNode)
        .join();
    assertThat(fixture.hss.serverAssignment(takeOver, otherNode).join().result())
        .isEqualTo(CxResult.IDENTITY_ALREADY_REGISTERED);
    assertThat(lir(TEL).serverName()).contains(SCSCF);
    assertThat(fixture.terminations).isEmpty();

    fixture.hss.multimediaAuth(Mar.aka(IMPI, IMPU, other), otherNode).join();
    fixture.hss.serverAssignment(takeOver, otherNode).join();
    assertThat(lir(TEL).serverName()).contains(other);
    assertThat(fixture.terminations)
        .extracting(Rtr::cause)
        .containsExactly(Rtr.Cause.NEW_SERVER_ASSIGNED);
  }

  @Test
  void anScscfThatHasChangedItsAddressGetsNoRtr() {
    sar(Sar.Type.REGISTRATION);
    ServerName moved = new ServerName("sip:moved");
    fixture.hss.multimediaAuth(Mar.aka(IMPI, IMPU, moved), NODE).join();
    fixture.hss.serverAssignment(Sar.of(IMPI, IMPU, moved, Sar.Type.REGISTRATION), NODE).join();
    assertThat(lir(TEL).serverName()).contains(moved);
    assertThat(fixture.terminations).isEmpty();
  }

  @Test
  void aRenamedScscfKeepsItsOwnUsersAndGainsNoOthers() {
    sar(Sar.Type.REGISTRATION);
    ServerName moved = new ServerName("sip:moved");
    fixture.store.rename(
        new ScscfAssignment(moved, new DiameterIdentity("other.ims.test", DOMAIN)));
    assertThat(lir(TEL).serverName()).contains(SCSCF);

    fixture.store.rename(new ScscfAssignment(moved, NODE));

    assertThat(lir(TEL).serverName()).contains(moved);
    fixture
        .hss
        .serverAssignment(Sar.of(IMPI, IMPU, moved, Sar.Type.USER_DEREGISTRATION), NODE)
        .join();
    assertThat(lir(TEL)).isEqualTo(Lia.of(CxResult.IDENTITY_NOT_REGISTERED));
  }

  /** The hashes are those that md5sum and sha256sum give for IMPI:ims.test:pässword. */
  @ParameterizedTest
  @EnumSource(names = {"SIP_DIGEST", "UNKNOWN"})
  void onlyASubscriberWithAPasswordGetsDigestData(AuthScheme scheme) {
    Mar mar = Mar.of(IMPI, IMPU, SCSCF, scheme);
    assertThat(fixture.hss.multimediaAuth(mar, NODE).join())
        .isEqualTo(Maa.of(CxResult.AUTH_SCHEME_NOT_SUPPORTED));
    assertThat(uar(IMPI, IMPU)).isEqualTo(Uaa.of(CxResult.FIRST_REGISTRATION));
    fixture.load("imsi,ki,opc,msisdn,password", IMSI + "," + KEYS + ",15550001,pa\u0308ssword");
    AuthData.Digest digest = fixture.hss.multimediaAuth(mar, NODE).join().digest().orElseThrow();
    assertThat(digest.realm()).isEqualTo(DOMAIN);
    assertThat(digest.md5().hex()).isEqualTo("1865a23ed0125ad5f2be1289dceb32d8");
    assertThat(digest.sha256().orElseThrow().hex())
        .isEqualTo("9e55ed9200cf4e6adfc44b8c9d96941860cbf0653918c9077584f555429359d2");
  }

  @Test
  void anUnclearWordOnEarlyImsIsAnError() {
    assertThat(fixture.load("imsi,auth,msisdn,giba", IMSI + ",sim,15550001,nope").errors())
        .singleElement()
        .matches(error -> error.column().equals("giba"));
  }

  @Test
  void tellsUnknownFromMismatchedIdentities() {
    assertThat(uar(IMSI.impi("other.test"), IMPU).result()).isEqualTo(CxResult.USER_UNKNOWN);
    assertThat(uar(IMPI, new Impu("tel:+1")).result()).isEqualTo(CxResult.USER_UNKNOWN);
    assertThat(uar(IMPI, new Impu("tel:+15550002")).result())
        .isEqualTo(CxResult.IDENTITIES_DONT_MATCH);
    assertThat(lir(new Impu("sip:+15550001@other.test")).result()).isEqualTo(CxResult.USER_UNKNOWN);
  }

  @Test
  void eachSimGetsItsOwnAlgorithmOrNoVector() {
    Mar bob = Mar.aka(new Impi("bob@ims.test"), new Impu("sip:bob@ims.test"), SCSCF);
    Usim xor = new Usim(new XorAlgorithm(new K(Octets.parseHex(KI))), Sqn.ZERO);
    assertThat(answer(xor, vector(bob))).isInstanceOf(Usim.Accepted.class);
    Mar sim = Mar.aka(new Impi("001010000000002@ims.test"), new Impu("tel:+15550002"), SCSCF);
    assertThat(fixture.hss.multimediaAuth(sim, NODE).join())
        .isEqualTo(Maa.of(CxResult.AUTH_SCHEME_NOT_SUPPORTED));
  }

  @ParameterizedTest
  @ValueSource(longs = {64, 0xffff_ffff_ff00L})
  void resynchronisesWithASimThatIsAhead(long ahead) {
    Usim usim = new Usim(SIM, new Sqn(ahead));
    AuthenticationVector stale = vector(MAR);
    Auts auts = ((Usim.SyncFailure) answer(usim, stale)).auts();

    Sqn before = fixture.sqn(IMSI);
    byte[] corrupt = auts.bytes();
    corrupt[0] ^= 1;
    assertThat(
            fixture
                .hss
                .multimediaAuth(MAR.resynchronising(stale.rand(), new Auts(corrupt)), NODE)
                .join())
        .isEqualTo(Maa.of(CxResult.AUTHORIZATION_REJECTED));
    assertThat(fixture.sqn(IMSI)).isEqualTo(before);

    Mar resync = MAR.resynchronising(stale.rand(), auts);
    assertThat(answer(usim, vector(resync))).isInstanceOf(Usim.Accepted.class);
    assertThat(answer(usim, vector(resync)))
        .as("a repeated AUTS repeats no SQN")
        .isInstanceOf(Usim.Accepted.class);
  }

  @Test
  void lowersTheSqnOnlyForASimThatCannotReachIt() {
    Sqn sims = Sqn.of(5, 0);
    assertThat(SequenceNumbers.resynchronised(Sqn.of(Sqn.DELTA, 0), sims).seq())
        .isEqualTo(Sqn.DELTA);
    assertThat(SequenceNumbers.resynchronised(Sqn.of(Sqn.DELTA + 5, 0), sims)).isEqualTo(sims);
    assertThat(SequenceNumbers.after(new Sqn(Sqn.MAX_VALUE))).isEmpty();
  }

  @Test
  void noSqnIsIssuedTwiceUnderConcurrencyOrAcrossACrash() throws SQLException {
    ExecutorService threads = Executors.newFixedThreadPool(8);
    List<CompletableFuture<Sqn>> racing =
        IntStream.range(0, 100)
            .mapToObj(i -> CompletableFuture.supplyAsync(this::issuedSqn, threads))
            .toList();
    List<Sqn> issued = racing.stream().map(CompletableFuture::join).toList();
    threads.shutdown();
    assertThat(issued).doesNotHaveDuplicates();

    fixture.database.crash();
    fixture.close();
    fixture = new HssFixture(engine, data);
    assertThat(issuedSqn()).isGreaterThan(Collections.max(issued));
  }

  @Test
  void removalAndNewIdentitiesEndARegistration() {
    sar(Sar.Type.REGISTRATION);
    fixture.load("imsi,ki,opc,msisdn,amf", IMSI + "," + KEYS + ",15550001,9001");
    assertThat(fixture.terminations).isEmpty();
    fixture.load("imsi,ki,opc,msisdn", IMSI + "," + KEYS + ",15550009");
    sar(Sar.Type.REGISTRATION);
    fixture.provisioning.remove("+15550009");
    fixture.provisioning.remove("bob@ims.test");
    assertThat(fixture.terminations)
        .allMatch(rtr -> rtr.impi().equals(IMPI))
        .extracting(Rtr::cause)
        .containsExactly(Rtr.Cause.SERVER_CHANGE, Rtr.Cause.PERMANENT_TERMINATION);
  }

  private Sqn issuedSqn() {
    Usim fresh = new Usim(SIM, Sqn.ZERO);
    assertThat(answer(fresh, vector(MAR))).isInstanceOf(Usim.Accepted.class);
    return fresh.highestSqn();
  }

  private static Usim.Outcome answer(Usim usim, AuthenticationVector vector) {
    return usim.authenticate(vector.rand(), vector.autn());
  }

  private AuthenticationVector vector(Mar mar) {
    return fixture.hss.multimediaAuth(mar, NODE).join().akaVector().orElseThrow();
  }

  private Uaa uar(Impi impi, Impu impu) {
    return fixture.hss.userAuthorization(new Uar(impi, impu, DOMAIN, Uar.Type.REGISTRATION));
  }

  private Saa sar(Sar.Type type) {
    return fixture.hss.serverAssignment(Sar.of(IMPI, IMPU, SCSCF, type), NODE).join();
  }

  private Lia lir(Impu impu) {
    return fixture.hss.locationInfo(new Lir(impu));
  }
}
