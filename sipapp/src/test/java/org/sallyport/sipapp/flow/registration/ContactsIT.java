package org.sallyport.sipapp.flow.registration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sallyport.api.SaListing;
import org.sallyport.api.Why;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.phone.IncomingCall;
import org.sallyport.phone.OutgoingCall;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.phone.RegisterPlan;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.sipapp.lab.Deployed;
import org.sallyport.sipapp.lab.ExternalNode;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.OpenCore;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** Emergency registrations, flows, and SIMs that share a number. */
@LabTest(OpenCore.SETTINGS)
class ContactsIT {
  private static final InetSocketAddress PCSCF = new InetSocketAddress(OpenCore.CORE, 5070);
  private static final InetSocketAddress ICSCF = new InetSocketAddress(OpenCore.CORE, 4060);

  private final Lab lab = Lab.get();
  private final User caller = User.registered();

  @AfterEach
  void undoChanges() {
    lab.undoChanges();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void anEmergencyRegistrationHasItsOwnSasAndCarriesNothingElse(boolean atSameAddress) {
    User ordinary = User.registered();
    InetAddress address = atSameAddress ? ordinary.phone().address() : lab.newAddress();

    User sos = User.of(ordinary.sim(), address, config -> config.emergency().port(5062)).register();

    assertThat(sos.sets()).extracting(SaListing.Row::contact).containsExactly("", "emergency");
    caller.reach(ordinary);
    Refused.with(sos.phone().message(caller.tel(), "?"), 403, "emergency-only");
    assertCallsForHelp(sos);
    Refused.with(sos.phone().deregister(), 501, "emergency-deregistration");
    assertThat(ordinary.isRegisteredInHss()).isTrue();
    ordinary.phone().deregister().orThrow();
    assertThat(ordinary.isRegisteredInHss()).isFalse();
    assertIsCalledBack(sos);
  }

  @Test
  void barringStopsNeitherAnEmergencyRegistrationNorItsCallBack() {
    User before = User.registered(PhoneConfig::emergency);
    User after = User.fresh(PhoneConfig::emergency);

    for (User sos : List.of(before, after)) {
      lab.api().setBarred(sos.impi(), true);
    }
    after.register();

    for (User sos : List.of(before, after)) {
      assertCallsForHelp(sos);
      assertIsCalledBack(sos);
    }
  }

  @Test
  void noPhoneCanPassItsCallOffAsACallBack() {
    User sos = User.registered(PhoneConfig::emergency);
    caller.wire().edit(request -> request.plus("Priority", "psap-callback"));

    Refused.with(caller.phone().call(sos.tel()).awaitFinalResponse(), 480, "callee-not-registered");
    assertThat(lab.api().why(sos.impi()).verdict().sentence()).contains("emergency calls only");
  }

  @Test
  void flowsStandBesideEachOtherAndADeviceRingsOnOneAtATime() {
    User first = User.registered(config -> config.flow(1));
    User second =
        another(first, config -> config.flow(2).expiry(Duration.ofSeconds(600))).register();
    assertThat(first.received(ok -> ok.isResponse(200, "REGISTER")).message().values("Require"))
        .containsExactly("outbound");
    assertThat(lab.api().why(first.impi()).contacts())
        .extracting(Why.Contact::contact)
        .allMatch(name -> name.matches("flow [12] of urn:uuid:.*"))
        .hasSize(2);
    assertThat(lab.api().why(first.impi()).phones()).containsExactly(first.impi());

    OutgoingCall call = caller.phone().call(first.tel());
    IncomingCall lost = first.phone().awaitCall();
    assertThat(second.phone().calls()).isEmpty();
    lost.reject(430);
    second.phone().awaitCall().answer();
    call.awaitAnswer();

    first.phone().deregister().orThrow();
    assertThat(call.update().status()).isEqualTo(200);
    assertThat(second.isRegisteredInHss()).isTrue();
    second.phone().deregister().orThrow();
    assertThat(second.isRegisteredInHss()).isFalse();
  }

  @Test
  void theFlowsOfAUserAreBoundedAndAPlainContactReplacesThemAll() {
    lab.change("max-flows=2");
    User first = User.registered(config -> config.flow(1));
    first.subscribe();
    another(first, config -> config.flow(2)).register();

    Refused.with(
        another(first, config -> config.flow(3)).phone().register(), 403, "too-many-flows");
    another(first, config -> config.flow(2)).register();
    User plain = another(first, config -> config).register();

    first.phone().awaitNotification();
    plain.awaitSets("current");
    caller.reach(plain);
    User again = another(first, config -> config.flow(3)).register();
    again.awaitSets("current");
    caller.reach(again);
  }

  @Test
  void aContactThatAnotherReplacesIsTold() {
    User old = User.registered();
    old.subscribe();

    User next = another(old, config -> config).register();

    old.phone().awaitNotification();
    assertThat(old.received(it -> it.isRequest("NOTIFY")).message().body())
        .contains("event=\"rejected\"");
    next.awaitSets("current");
    assertThat(next.phone().history()).noneMatch(trace -> trace.message().isRequest("NOTIFY"));
    caller.reach(next);
  }

  @Test
  void simsThatShareANumberAllRingAndTheFirstToAnswerWins() {
    User phone = User.registered();
    MadeUpSim sim = lab.unknownSubscriber();
    String file =
        MadeUpSim.file(List.of(sim))
            .replace("," + sim.msisdn().digits(), "," + phone.sim().msisdn().digits());
    assertThat(lab.api().importSubscribers(file.getBytes(StandardCharsets.UTF_8)).notes())
        .anyMatch(
            note -> note.contains("share a number") && note.contains(phone.sim().imsi().digits()));
    User watch = User.of(sim, lab.newAddress(), config -> config);
    watch
        .phone()
        .register(
            new RegisterPlan()
                .editing(register -> register.edit("Contact", value -> value + ";+g.3gpp.smsip")))
        .orThrow();

    OutgoingCall call = caller.phone().call(phone.tel());
    IncomingCall loser = phone.phone().awaitCall();
    watch.phone().awaitCall().answer();
    call.awaitAnswer();
    loser.awaitEnd();
    assertThat(lab.api().why(caller.impi()).lastCall().call().callee().impi())
        .isEqualTo(watch.impi());
    assertThat(lab.api().why(phone.sim().msisdn().toString()).phones())
        .containsExactly(phone.impi(), watch.impi());
    assertThatThrownBy(() -> lab.api().removeSubscriber(phone.tel()))
        .hasMessageContaining("Name one by its IMSI");

    caller
        .wire()
        .edit(request -> request.plus("Accept-Contact", "*;+g.3gpp.smsip;require;explicit"));
    assertThat(caller.phone().message(phone.tel(), "text").status()).isEqualTo(200);
    assertThat(watch.phone().awaitMessage().body()).isEqualTo("text");
    watch.phone().deregister().orThrow();
    Refused.with(caller.phone().message(phone.tel(), "?"), 480, "no-matching-contact");
    assertThat(phone.phone().history()).noneMatch(trace -> trace.message().isRequest("MESSAGE"));
  }

  @Deployed
  @Test
  void eachContactOutlivesARestartAndTheCommandsShowIt() {
    User first = User.registered(config -> config.flow(1));
    User second = another(first, config -> config.flow(2)).register();
    User sos = another(first, PhoneConfig::emergency).register();

    lab.redeploy();

    first.reach(caller);
    second.reach(caller);
    assertIsCalledBack(sos);
    for (String command : List.of("sas", "why")) {
      assertThat(lab.sallyport(command, first.impi()).ok())
          .contains("(emergency)", "(flow 1 of urn:", "(flow 2 of urn:");
    }
  }

  private User another(User same, UnaryOperator<PhoneConfig> change) {
    return User.of(same.sim(), lab.newAddress(), change);
  }

  private static void assertCallsForHelp(User sos) {
    try (ExternalNode ecscf = new ExternalNode(OpenCore.PEER, OpenCore.E_CSCF_PORT)) {
      OutgoingCall call = sos.phone().call("urn:service:sos");
      SipMessage invite = ecscf.next("INVITE");
      assertThat(invite.uris("P-Asserted-Identity")).contains(sos.tel());
      ecscf.socket.send(ecscf.response(invite, 486), PCSCF);
      ecscf.next("ACK");
      call.awaitFinalResponse();
    }
  }

  private static void assertIsCalledBack(User sos) {
    try (ExternalNode psap = new ExternalNode(OpenCore.PEER)) {
      psap.socket.send(
          psap.socket.request("INVITE", sos.tel()).plus("Contact", "<" + psap.uri() + ">"), ICSCF);
      sos.phone().awaitCall().reject(486);
      assertThat(psap.next().status()).isEqualTo(486);
    }
  }
}
