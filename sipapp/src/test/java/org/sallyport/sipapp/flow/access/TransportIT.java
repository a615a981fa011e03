package org.sallyport.sipapp.flow.access;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Transport;
import org.sallyport.phone.IncomingCall;
import org.sallyport.phone.OutgoingCall;
import org.sallyport.phone.RegisterPlan;
import org.sallyport.phone.Registering;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.sipapp.lab.Capture;
import org.sallyport.sipapp.lab.Deployed;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.User;

/** UDP and TCP on one SA set, over IPv4 and IPv6 (TS 33.203 7.1). */
@LabTest
class TransportIT {
  private static final Predicate<SipMessage> MESSAGE = message -> message.isRequest("MESSAGE");

  private final Lab lab = Lab.get();

  @Deployed
  @ParameterizedTest
  @CsvSource({"UDP, 4", "UDP, 6", "TCP, 4", "TCP, 6"})
  void twoKilobyteRegistersAndACallPassWithNothingInClearAfterThe401(
      Transport transport, int version) {
    User callee = User.registered();
    InetAddress address = version == 4 ? lab.newAddress() : lab.newAddress6();
    User user = User.of(lab.newSubscriber(), address, config -> config.transport(transport));
    Registering procedure =
        user.phone()
            .beginRegistration(
                new RegisterPlan().editing(sm1 -> sm1.plus("X-Padding", "x".repeat(1000))));
    assertThat(procedure.prepareAnswer().bytes().length).isGreaterThan(2048);

    try (Capture capture = lab.capture()) {
      procedure.complete().orThrow();
      user.call(callee).calleeHangsUp();
      callee.call(user).calleeHangsUp();

      String own = (version == 4 ? "ip" : "ipv6") + ".addr == " + Addresses.text(address);
      assertThat(capture.packets(own + " && esp")).hasSizeGreaterThan(10);
      assertThat(capture.packets(own + " && (udp || tcp) && !(tcp.port == 5060 && tcp.len == 0)"))
          .isEmpty();
      if (transport == Transport.UDP) {
        assertThat(capture.packets(own + " && (ip.flags.mf == 1 || ipv6.fraghdr)")).isNotEmpty();
      }
    }
  }

  @Test
  void registerOnTcpSubscribeOnUdpAndNotifyOnTcpShareOneSet() {
    User user = User.registered(config -> config.transport(Transport.TCP));

    assertThat(user.phone().subscribe(Transport.UDP).status()).isEqualTo(200);
    user.phone().awaitNotification();

    assertThat(user.received(it -> it.isResponse(200, "SUBSCRIBE")).flow())
        .isEqualTo(user.current().serverFlow(Transport.UDP));
    assertThat(user.received(it -> it.isRequest("NOTIFY")).flow())
        .isEqualTo(user.current().serverFlow(Transport.TCP));
  }

  @Test
  void theFirstRegisterOnUdpAndTheSecondOnTcp() {
    User user = User.fresh();

    user.phone().register(new RegisterPlan().over(Transport.UDP, Transport.TCP)).orThrow();

    assertThat(user.received(it -> it.status() == 200).flow())
        .isEqualTo(user.current().clientFlow(Transport.TCP));
    user.reach(user);
  }

  @Test
  void connectionsToTwoPhonesAtOnceBothComeFromPortPc() {
    User caller = User.registered();
    List<User> callees =
        Stream.generate(() -> User.registered(config -> config.transport(Transport.TCP)))
            .limit(2)
            .toList();
    callees.forEach(callee -> caller.phone().call(callee.tel()));
    callees.forEach(callee -> callee.phone().awaitCall());

    assertThat(callees)
        .map(callee -> callee.received(it -> it.isRequest("INVITE")).flow())
        .allMatch(flow -> flow.isTcp() && flow.remote().getPort() == 5100);
  }

  @ParameterizedTest
  @ValueSource(ints = {5060, 1})
  void onTcpTheAnswerTakesTheConnectionWhateverPortViaNames(int port) {
    User user = User.fresh(config -> config.transport(Transport.TCP));
    user.wire()
        .edit(
            it ->
                it.isRequest()
                    ? it.edit("Via", via -> via.replaceFirst(":[0-9]+;", ":" + port + ";"))
                    : it);

    user.register().reach(user);

    assertThat(user.received(it -> it.isResponse(200, "MESSAGE")).flow())
        .isEqualTo(user.current().clientFlow(Transport.TCP));
  }

  @Deployed
  @Test
  void whenTcpClosesBeforeThe200TheNewConnectionsJoinProtectedPorts() {
    User alice = User.registered(config -> config.transport(Transport.TCP));
    User bob = User.registered(config -> config.transport(Transport.TCP));
    try (Capture capture = lab.capture()) {
      OutgoingCall call = alice.phone().call(bob.tel());
      IncomingCall incoming = bob.phone().awaitCall();
      alice.wire().closeConnections();
      bob.wire().closeConnections();

      incoming.answer();
      call.awaitAnswer();

      assertThat(alice.received(it -> it.isResponse(200, "INVITE")).flow())
          .isEqualTo(alice.current().serverFlow(Transport.TCP));
      assertThat(
              capture.packets(
                  "(udp || tcp) && !(tcp.port == 5060 && tcp.flags.syn == 0 && tcp.len == 0) && "
                      + of(alice, bob)))
          .isEmpty();
    }
  }

  @Deployed
  @ParameterizedTest
  @EnumSource(names = {"UDP", "TCP"})
  void aRequestToAPhoneWhoseSocketsWeHaveForgottenGoesFromPortPcToPortUs(Transport transport) {
    User user = User.registered(config -> config.transport(transport));
    User caller = User.registered();
    caller.reach(user);

    // All that an idle timer could have ended is gone after this, and more.
    lab.redeploy();

    caller.reach(user);
    assertThat(user.received(MESSAGE).flow()).isEqualTo(user.current().serverFlow(transport));
  }

  @Test
  void anUnprotectedRegisterThatNamesAProtectedPortInViaIsStillUnprotected() {
    User user = User.registered();
    String portUs = ":" + user.current().set().ue().portS() + ";";
    RegisterPlan plan =
        new RegisterPlan()
            .unprotected()
            .editing(it -> it.edit("Via", via -> via.replaceFirst(":[0-9]+;", portUs)));

    assertThat(user.phone().beginRegistration(plan).response().status()).isEqualTo(401);
    assertThat(user.setOf(it -> it.status() == 401)).isZero();
  }

  private static String of(User... users) {
    return Stream.of(users)
        .map(user -> "ip.addr == " + Addresses.text(user.phone().address()))
        .collect(Collectors.joining(" || ", "(", ")"));
  }
}
