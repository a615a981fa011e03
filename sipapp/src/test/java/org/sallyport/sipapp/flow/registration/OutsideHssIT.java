package org.sallyport.sipapp.flow.registration;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.sallyport.api.Status;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.aka.Milenage;
import org.sallyport.core.aka.Sqn;
import org.sallyport.core.aka.Usim;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.net.PeerStatus;
import org.sallyport.core.registrar.Criteria;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.Rtr;
import org.sallyport.cx.UserProfile;
import org.sallyport.cx.testing.Imitation;
import org.sallyport.cx.testing.Open5gsLike;
import org.sallyport.cx.testing.PyHssLike;
import org.sallyport.cx.testing.ScriptedHss;
import org.sallyport.phone.Outcome;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.phone.sip.RegInfo;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.OpenCore;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** The CSCFs with an HSS that is not ours: imitations of Open5GS's and of PyHSS. */
@LabTest(OpenCore.EXTERNAL_HSS)
class OutsideHssIT {

  private final Lab lab = Lab.get();
  private Imitation imitation;
  private ScriptedHss hss;

  static Stream<Imitation> imitations() {
    return Stream.of(new Open5gsLike(), new PyHssLike());
  }

  @AfterEach
  void stop() {
    hss.close();
    awaitReady(false);
  }

  @ParameterizedTest
  @MethodSource("imitations")
  void phonesRegisterResynchroniseAndCall(Imitation kind) throws IOException {
    start(kind);
    User alice = user(Sqn.ZERO).register();
    User bob = user(new Sqn(1 << 20)).register();

    alice.call(bob).calleeHangsUp();
    bob.subscribe();
    Refused.with(bob.beginReauthentication().answerWrongly(), 403, "wrong-response");
    alice.reach(bob);
    bob.phone().deregister().orThrow();

    Refused.with(alice.phone().message(bob.tel(), "?"), 480, "callee-not-registered");
    assertThat(
            User.of(lab.unknownSubscriber(), lab.newAddress(), config -> config)
                .phone()
                .register()
                .status())
        .isEqualTo(403);
    // Others are for phones of earlier classes, which these settings no longer admit.
    assertThat(hss.requests(ScriptedHss.SAR))
        .filteredOn(sar -> List.of(alice.impi(), bob.impi()).contains(sar.text(1)))
        .extracting(sar -> sar.number(614))
        .containsExactly(1, 1, 5);
  }

  @Test
  void aPushedProfileReachesThePhoneAndThePcscfAndAnRtrEndsIt() throws IOException {
    start(new Open5gsLike());
    User user = user(Sqn.ZERO).register();
    user.subscribe();
    Impi impi = new Impi(user.impi());
    Impu renamed = new Impu("sip:renamed@" + Lab.DOMAIN);
    List<UserProfile.PublicIdentity> identities =
        List.of(
            new UserProfile.PublicIdentity(new Impu("sip:" + impi), true),
            new UserProfile.PublicIdentity(renamed, false));

    assertThat(hss.sendPpr(new UserProfile(impi, identities)).join()).isEqualTo(CxResult.SUCCESS);

    assertThat(user.phone().awaitNotification().identities())
        .filteredOn(identity -> !identity.terminated())
        .extracting(RegInfo.Identity::aor)
        .containsExactly(renamed.uri());
    User callee = user(Sqn.ZERO).register();
    Lab.eventually(
        () ->
            assertThat(user.reach(callee).uris("P-Asserted-Identity"))
                .containsExactly(renamed.uri()));

    assertThat(hss.sendRtr(impi, Rtr.Cause.SERVER_CHANGE).join()).isEqualTo(CxResult.SUCCESS);
    assertThat(user.phone().awaitNotification().identities().get(0).contacts().get(0).event())
        .isEqualTo("deactivated");
    user.awaitSets();
  }

  @ParameterizedTest
  @CsvSource({
    "PERMANENT_TERMINATION,rejected",
    "NEW_SERVER_ASSIGNED,deactivated",
    "REMOVE_S_CSCF,deactivated"
  })
  void thePhoneIsToldWhetherToComeBackAfterAnRtr(Rtr.Cause cause, String event) throws IOException {
    start(new Open5gsLike());
    User user = user(Sqn.ZERO).register();
    user.subscribe();

    hss.addressTo("10.44.0.1:6060");
    assertThat(hss.sendRtr(new Impi(user.impi()), cause).join()).isEqualTo(CxResult.SUCCESS);

    assertThat(user.phone().awaitNotification().identities().get(0).contacts().get(0).event())
        .isEqualTo(event);
    user.awaitSets();
  }

  @Test
  void whyNamesTheReleaseOfOpen5gsThatRefusesEveryUar() throws IOException {
    start(new Open5gsLike());
    hss.answerWith(ScriptedHss.UAR, new CxResult.Experimental(5005));
    User user = user(Sqn.ZERO);

    Refused.with(user.phone().register(), 403, "hss-refused");
    assertThat(user.assertVerdict("hss-refused")).contains("5005", "Open5GS 2.8.0");
  }

  @Test
  void aRelayThatCannotDeliverCountsAsAnHssThatIsAway() throws IOException {
    start(new Open5gsLike());
    User registered = user(Sqn.ZERO).register();
    User late = user(Sqn.ZERO);

    hss.relayTo("elsewhere.test");

    Refused.with(late.phone().register(), 503, "hss-unreachable");
    assertThat(late.assertVerdict("hss-unreachable")).contains("3002", "hss-realm");
    assertThat(registered.phone().register().status()).isEqualTo(200);
  }

  @Test
  void anUnknownUserInTheMaaOfAReauthenticationEndsTheRegistration() throws IOException {
    start(new Open5gsLike());
    User user = user(Sqn.ZERO).register();
    lab.api().reauthenticate(user.impi());

    hss.answerWith(ScriptedHss.MAR, CxResult.USER_UNKNOWN);

    Refused.with(user.phone().register(), 403, "unknown-subscriber");
    user.awaitSets();
  }

  @Test
  void anUnprotectedRegisterOrOneForAnotherIdentityEndsNothing() throws IOException {
    start(new Open5gsLike());
    User user = user(Sqn.ZERO).register();
    User callee = user(Sqn.ZERO).register();
    hss.answerWith(ScriptedHss.UAR, CxResult.USER_UNKNOWN);

    Refused.with(
        User.of(user.sim(), lab.newAddress(), config -> config).phone().register(),
        403,
        "unknown-subscriber");
    user.wire()
        .edit(
            it -> it.isRequest("REGISTER") ? it.with("To", "<sip:other@" + Lab.DOMAIN + ">") : it);
    Refused.with(user.phone().register(), 403, "unknown-subscriber");

    // It is queued behind whatever those two have done to the user.
    lab.api().reauthenticate(user.impi());
    callee.reach(user);
  }

  @Test
  void itsFilterCriteriaAreFollowed() throws IOException {
    start(new Open5gsLike());
    User user = user(Sqn.ZERO).register();
    User callee = user(Sqn.ZERO).register();
    user.reach(callee);
    List<UserProfile.PublicIdentity> identities =
        user.phone().registration().orElseThrow().identities().stream()
            .map(uri -> new UserProfile.PublicIdentity(new Impu(uri), false))
            .toList();
    Criteria criteria =
        new Criteria(
            "<InitialFilterCriteria><Priority>0</Priority><ApplicationServer><ServerName>sip:barring.invalid</ServerName>"
                + "<DefaultHandling>1</DefaultHandling></ApplicationServer></InitialFilterCriteria>");

    assertThat(
            hss.sendPpr(new UserProfile(new Impi(user.impi()), identities).with(criteria)).join())
        .isEqualTo(CxResult.SUCCESS);

    Refused.with(user.phone().message(callee.tel(), "?"), 500, "unnamed-server");
  }

  @Test
  void whileItIsAwayRegisteredPhonesKeepTheirServiceAndOthersAreToldToWait() throws IOException {
    start(new Open5gsLike());
    User alice = user(Sqn.ZERO).register();
    User bob = user(Sqn.ZERO).register();
    User late = user(Sqn.ZERO);
    assertThat(lab.api().status().hss())
        .isEqualTo(
            new Status.Hss(
                false,
                List.of(
                    new PeerStatus(
                        "10.44.0.2:3868", true, "requests go to the realm outside.test"))));
    hss.stop();
    awaitReady(false);
    Lab.eventually(
        () ->
            assertThat(lab.api().status().hss().connections())
                .containsExactly(new PeerStatus("10.44.0.2:3868", false, "Connection refused")));

    Outcome refused = late.phone().register();
    Refused.with(refused, 503, "hss-unreachable");
    assertThat(late.assertVerdict("hss-unreachable")).contains("10.44.0.2:3868");
    assertThat(refused.response().orElseThrow().number("Retry-After")).isPresent();
    alice.register().call(bob).callerHangsUp();

    hss.resume();
    awaitReady(true);
    late.register().reach(alice);
  }

  @Test
  void anHssThatIsConnectedAndSilentDelaysButDoesNotStopRegisteredPhones() throws IOException {
    start(new Open5gsLike());
    User user = user(Sqn.ZERO).register();
    hss.script(
        ScriptedHss.UAR,
        unanswered -> {
          lab.skip(Duration.ofSeconds(5));
          return Optional.empty();
        });

    Refused.with(user(Sqn.ZERO).phone().register(), 503, "hss-unreachable");
    assertThat(user.phone().register().status()).isEqualTo(200);
  }

  private void start(Imitation kind) throws IOException {
    imitation = kind;
    hss = new ScriptedHss(new InetSocketAddress(OpenCore.PEER, 3868), kind);
    awaitReady(true);
  }

  private void awaitReady(boolean ready) {
    Lab.eventually(() -> assertThat(lab.api().status().ready()).isEqualTo(ready));
  }

  private User user(Sqn used) {
    MadeUpSim sim = lab.unknownSubscriber();
    Milenage milenage = new Milenage(sim.k(), sim.opc());
    imitation.add(sim.imsi(), sim.msisdn(), milenage);
    PhoneConfig config =
        new PhoneConfig(
            sim.imsi(),
            new Usim(milenage, used),
            lab.newAddress(),
            new InetSocketAddress(Lab.SERVER_V4, 5060));
    return new User(sim, lab.phone(config.automatic(false)));
  }
}
