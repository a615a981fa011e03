package org.sallyport.sipapp.flow.services;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.aka.Milenage;
import org.sallyport.core.aka.Sqn;
import org.sallyport.core.aka.Usim;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.cx.AuthScheme;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.Lia;
import org.sallyport.cx.Lir;
import org.sallyport.cx.Maa;
import org.sallyport.cx.Mar;
import org.sallyport.cx.Saa;
import org.sallyport.cx.Sar;
import org.sallyport.cx.ServerName;
import org.sallyport.cx.Uaa;
import org.sallyport.cx.Uar;
import org.sallyport.cx.UserProfile;
import org.sallyport.cx.diameter.CxClient;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.sipapp.lab.ExternalNode;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.OpenCore;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** What holds behind Open5GS's HSS. The program and its imitation must both pass. */
@LabTest(OpenCore.EXTERNAL_HSS)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class Open5gsFlows {
  private static final ServerName SCSCF = new ServerName("sip:10.44.0.1:6060");

  private final Lab lab = Lab.get();
  private Open5gs hss;

  abstract Open5gs start() throws IOException;

  @BeforeAll
  void connect() throws IOException {
    hss = start();
    awaitReady(true);
  }

  @AfterEach
  void undoChanges() {
    lab.undoChanges();
  }

  @AfterAll
  void disconnect() {
    if (hss != null) {
      hss.close();
      awaitReady(false);
    }
  }

  @Test
  void itsAnswersOnCx() {
    MadeUpSim sim = subscriber(true).sim();
    Impi impi = sim.imsi().impi(Lab.DOMAIN);
    Impu impu = sim.imsi().temporaryImpu(Lab.DOMAIN);
    Impu number = new Impu("tel:" + sim.msisdn().digits());
    Uar uar = new Uar(impi, impu, Lab.DOMAIN, Uar.Type.REGISTRATION);
    Mar mar = Mar.aka(impi, impu, SCSCF);
    Sar sar = Sar.of(impi, impu, SCSCF, Sar.Type.REGISTRATION);
    Sar unregistered =
        new Sar(Optional.empty(), List.of(number), SCSCF, Sar.Type.UNREGISTERED_USER, false);
    Lia notStored = Lia.of(CxResult.SERVER_NAME_NOT_STORED);
    Lia located = new Lia(CxResult.SUCCESS, Optional.of(SCSCF));

    try (CxClient cx = CxClient.start(CxClient.Options.of("test", lab.settings()), null)) {
      Lab.eventually(() -> assertThat(cx.isConnected()).isTrue());
      assertThat(cx.locationInfo(new Lir(new Impu("tel:33123"))).join()).isEqualTo(notStored);
      assertThat(cx.locationInfo(new Lir(number)).join()).isEqualTo(notStored);
      assertThat(cx.serverAssignment(unregistered).join()).isEqualTo(Saa.of(CxResult.USER_UNKNOWN));
      assertThat(cx.multimediaAuth(mar).join()).isEqualTo(Maa.of(CxResult.IDENTITIES_DONT_MATCH));

      assertThat(cx.userAuthorization(uar).join()).isEqualTo(Uaa.of(CxResult.FIRST_REGISTRATION));
      assertThat(cx.multimediaAuth(Mar.of(impi, impu, SCSCF, AuthScheme.EARLY_IMS)).join())
          .isEqualTo(Maa.of(CxResult.AUTH_SCHEME_NOT_SUPPORTED));
      assertThat(cx.multimediaAuth(mar).join().akaVector()).isPresent();
      UserProfile profile = cx.serverAssignment(sar).join().profile().orElseThrow();
      assertThat(profile.barred()).containsExactly(impu);
      assertThat(profile.unbarred())
          .containsExactly(new Impu("sip:" + sim.msisdn().digits() + "@" + Lab.DOMAIN), number);
      assertThat(cx.locationInfo(new Lir(sim.msisdn().telImpu())).join()).isEqualTo(notStored);
      assertThat(cx.locationInfo(new Lir(number)).join()).isEqualTo(located);

      assertThat(
              cx.serverAssignment(Sar.of(impi, impu, SCSCF, Sar.Type.USER_DEREGISTRATION)).join())
          .isEqualTo(Saa.of(CxResult.SUCCESS));
      assertThat(cx.userAuthorization(uar).join())
          .isEqualTo(new Uaa(CxResult.SUBSEQUENT_REGISTRATION, Optional.of(SCSCF)));
      assertThat(cx.serverAssignment(unregistered).join()).isEqualTo(Saa.of(CxResult.SUCCESS));

      hss.remove(sim);
      assertThat(
              List.of(
                  cx.userAuthorization(uar).join().result(),
                  cx.multimediaAuth(mar).join().result(),
                  cx.serverAssignment(sar).join().result()))
          .containsOnly(CxResult.USER_UNKNOWN);
      assertThat(cx.locationInfo(new Lir(number)).join()).isEqualTo(located);
    }
  }

  @Test
  void phonesRegisterResynchroniseAndCall() {
    User alice = subscriber(true).register();
    MadeUpSim sim = lab.unknownSubscriber();
    hss.add(sim, true);
    Usim ahead = new Usim(new Milenage(sim.k(), sim.opc()), new Sqn(1 << 20));
    User bob =
        new User(
                sim,
                lab.phone(
                    new PhoneConfig(
                            sim.imsi(),
                            ahead,
                            lab.newAddress(),
                            new InetSocketAddress(Lab.SERVER_V4, 5060))
                        .automatic(false)))
            .register();

    alice.call(bob).calleeHangsUp();
    bob.reauthenticate();
    bob.reach(alice);
  }

  @Test
  void withADialPlanTheCallersNumberGetsThePlusSignThatOpen5gsLeavesOut() {
    User alice = subscriber(true).register();
    User bob = subscriber(true).register();
    lab.change("country-code=1");

    User.Conversation call = alice.call(bob);

    assertThat(call.incoming().invite().uris("P-Asserted-Identity")).contains(alice.tel());
    call.callerHangsUp();
  }

  @Test
  void aNumberTakesARouteUnlessItHasRegisteredOrIsInOwnNumbers() {
    User caller = subscriber(true).register();
    User away = subscriber(true).register();
    away.phone().deregister().orThrow();
    User neverSeen = subscriber(true);

    try (ExternalNode hop = new ExternalNode(lab.newAddress())) {
      lab.change("routes=+=" + hop.uri());
      caller.reach(subscriber(true).register());
      Refused.with(caller.phone().message(away.tel(), "?"), 480, "callee-not-registered");
      assertLeaves(caller, neverSeen.tel(), hop);

      lab.change("own-numbers=+" + neverSeen.sim().msisdn().digits().substring(0, 4));
      for (String own :
          List.of(neverSeen.tel(), neverSeen.sip(), neverSeen.tel().replace("+", ""))) {
        Refused.with(caller.phone().message(own, "?"), 480, "callee-not-registered");
      }
      assertLeaves(caller, "tel:+33123", hop);
    }
  }

  @Test
  void registeredPhonesStayInsideAndRefreshAfterItsRestart() throws IOException {
    User alice = subscriber(true).register();
    User bob = subscriber(true).register();

    hss.restart();
    awaitReady(true);

    try (ExternalNode hop = new ExternalNode(lab.newAddress())) {
      lab.change("routes=+=" + hop.uri());
      alice.reach(bob);
      bob.register().reauthenticate();
      bob.reach(alice);
    }
  }

  @Test
  void aDeletedSubscribersNextRefreshEndsItsRegistration() {
    User user = subscriber(true).register();
    User other = subscriber(true).register();
    user.subscribe();

    hss.remove(user.sim());
    // The NOTIFY is in another dialog, and may overtake the 403.
    user.wire().holdBack(request -> request.isRequest("NOTIFY"));

    Refused.with(user.phone().register(), 403, "unknown-subscriber");
    user.wire().awaitHeld().proceed();
    user.awaitSets();
    Refused.with(other.phone().message(user.tel(), "?"), 480, "callee-not-registered");
    assertThat(user.assertVerdict("unknown-subscriber")).doesNotContain("still stands");
  }

  @Test
  void commandsFindARegisteredPhoneByItsNumber() {
    User user = subscriber(true).register();
    String number = user.sim().msisdn().digits();

    assertThat(List.of(number, "+" + number))
        .allSatisfy(who -> assertThat(lab.api().why(who).verdict().code()).isEqualTo("registered"));
    assertThat(lab.api().why(number.substring(1)).verdict().code()).isEqualTo("never-heard");
    lab.api().deregister(number);

    user.awaitSets();
    assertThat(lab.api().why(number).verdict().cure()).contains("ask by the IMSI");
  }

  @Test
  void whyNamesAMissingMsisdn() {
    User user = subscriber(false);

    Refused.with(user.phone().register(), 403, "all-identities-barred");
    assertThat(user.assertVerdict("all-identities-barred")).contains("MSISDN");
  }

  private static void assertLeaves(User caller, String uri, ExternalNode hop) {
    caller.phone().call(uri);
    assertThat(hop.answer("INVITE", 486).requestUri()).isEqualTo(uri);
    hop.next("ACK");
  }

  @Test
  void anSmsWaitsForANumberThatTheHssHasYetToLearn() {
    User sender = User.of(subscriber(true).sim(), lab.newAddress(), PhoneConfig::sms).register();
    User recipient = User.of(subscriber(true).sim(), lab.newAddress(), PhoneConfig::sms);

    sender.phone().sendSms(recipient.sim().msisdn().toString(), "early", true);

    assertThat(recipient.register().phone().awaitSms().number())
        .isEqualTo(sender.sim().msisdn().toString());
    assertThat(sender.phone().awaitSms().status()).hasValue(0);
    assertThat(lab.api().why(sender.impi()).lastMessage().verdict().code())
        .isEqualTo("sms-delivered");
  }

  private User subscriber(boolean withMsisdn) {
    MadeUpSim sim = lab.unknownSubscriber();
    hss.add(sim, withMsisdn);
    return User.of(sim, lab.newAddress(), config -> config);
  }

  private void awaitReady(boolean ready) {
    Lab.eventually(() -> assertThat(lab.api().status().ready()).isEqualTo(ready));
  }
}
