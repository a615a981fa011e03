package org.sallyport.sipapp.flow.access;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Transport;
import org.sallyport.phone.Call;
import org.sallyport.phone.IncomingCall;
import org.sallyport.phone.OutgoingCall;
import org.sallyport.phone.RegisterPlan;
import org.sallyport.phone.io.Flow;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.sipapp.lab.Capture;
import org.sallyport.sipapp.lab.Deployed;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/**
 * Five ways in which an unmodified SIP container would open a hole. docs/architecture.md lists
 * them.
 */
@LabTest
class ContainerTrapsIT {
  private final Lab lab = Lab.get();

  @Deployed
  @Test
  void theServerContactsNothingThatIsNotConfigured() throws IOException {
    try (ZipFile ear = new ZipFile(Lab.ROOT.resolve("ear/target/sallyport.ear").toFile())) {
      assertThat(ear.stream().map(ZipEntry::getName))
          .contains("lib/sip-servlets-impl.jar")
          .noneMatch(name -> name.matches(".*(statistics|metrics-core|httpclient).*"));
    }
    User.registered().call(User.registered()).callerHangsUp();

    // The server has no default route, so the kernel has counted each try since it started.
    long tries = unroutable();
    assertThat(tries).isZero();
    lab.onServer("bash", "-c", "echo >/dev/udp/10.99.0.1/9");
    assertThat(unroutable()).as("the counter works").isPositive();
  }

  @Test
  void theSourceIsThePacketsAfterAsynchronousWorkAndForAnAck() {
    User alice = User.fresh();
    // The 401 follows two Cx exchanges, and must still find the port that SM1 came from.
    alice
        .phone()
        .register(
            new RegisterPlan()
                .editing(
                    sm1 ->
                        sm1.edit(
                            "Via",
                            via -> via.replaceFirst(":[0-9]+;", ":9;").replace(";rport", ""))))
        .orThrow();
    User bob = User.registered();
    User other = User.registered();
    User.Conversation call = alice.call(bob);
    SipMessage ack =
        alice
            .wire()
            .stamped(call.outgoing().nextRequest("ACK"), alice.wire().current(Transport.UDP));

    Refused.silently(
        "not-in-dialog", () -> other.wire().send(ack, other.wire().current(Transport.UDP)));
    Refused.silently(
        "unprotected-message", () -> alice.wire().send(ack, alice.wire().clear(Transport.UDP)));

    alice.reach(bob);
    assertThat(bob.phone().history())
        .noneMatch(
            trace -> trace.message().cseq() == ack.cseq() && trace.message().isRequest("ACK"));
  }

  @Test
  void aRequestInADialogThatOmitsOurRouteIsNotRelayed() {
    User alice = User.registered();
    User.Conversation call = alice.call(User.registered());
    Flow flow = alice.wire().current(Transport.UDP);
    SipMessage bye = call.outgoing().nextRequest("BYE");
    List<String> route = bye.values("Route");

    Refused.with(alice.wire().request(bye.without("Route"), flow), 403, "not-in-dialog");
    Refused.with(
        alice
            .wire()
            .request(bye.without("Route").plus("Route", route.subList(1, route.size())), flow),
        403,
        "not-in-dialog");
    List<String> skippingScscf = List.of(route.get(0), route.get(route.size() - 1));
    Refused.with(
        alice.wire().request(bye.without("Route").plus("Route", skippingScscf), flow),
        403,
        "not-in-dialog");

    assertThat(call.incoming().state()).isEqualTo(Call.State.ESTABLISHED);
    call.callerHangsUp();
  }

  @Test
  void anotherPhoneCannotCancelAnInvite() {
    User alice = User.registered();
    User bob = User.registered();
    User other = User.registered();
    OutgoingCall call = alice.phone().call(bob.tel());
    IncomingCall incoming = bob.phone().awaitCall();
    SipMessage invite = call.invite();
    SipMessage cancel =
        invite
            .withStartLine("CANCEL " + invite.requestUri() + " SIP/2.0")
            .with("CSeq", invite.cseq() + " CANCEL");

    Refused.with(
        other.wire().request(cancel, other.wire().current(Transport.UDP)),
        481,
        "unknown-transaction");

    incoming.answer();
  }

  @Deployed
  @ParameterizedTest
  @EnumSource(names = {"UDP", "TCP"})
  void nothingGoesToAnAddressThatAPhoneMerelyNames(Transport transport) {
    String bait = Addresses.text(lab.newAddress());
    User alice = User.fresh(config -> config.transport(transport));
    alice
        .wire()
        .edit(
            it ->
                it.isRequest()
                    ? it.edit("Via", via -> via + ";maddr=" + bait + ";received=" + bait)
                    : it);
    User bob = User.fresh(config -> config.transport(transport));
    try (Capture capture = lab.capture()) {
      alice.register();
      bob.phone().beginRegistration().answer(sm7 -> sm7.with("Contact", "<sip:" + bait + ":5060>"));
      alice
          .wire()
          .edit(
              it ->
                  it.isRequest()
                      ? it.edit("Via", via -> via.replaceFirst(" [0-9.]+:", " " + bait + ":"))
                      : it);

      OutgoingCall call = alice.phone().call(bob.tel());
      IncomingCall incoming = bob.phone().awaitCall();
      alice.wire().closeConnections();
      incoming.reject(486);

      assertThat(call.awaitFinalResponse().status()).isEqualTo(486);
      assertThat(capture.packets("ip.addr == " + bait)).isEmpty();
    }
  }

  @Deployed
  @ParameterizedTest
  @CsvSource({"CSeq, one MESSAGE", "Max-Forwards, many", "Content-Length, 999", "From, <<"})
  void theAnswerToAMalformedRequestDoesNotLeaveAProtectedPortInClear(String header, String value) {
    User user = User.registered();
    Flow flow = user.wire().current(Transport.UDP);
    SipMessage malformed = user.wire().newRequest("MESSAGE", user.tel(), flow).with(header, value);
    try (Capture capture = lab.capture()) {
      user.wire().send(malformed, flow);

      assertThat(user.wire().await(it -> it.status() == 400).flow())
          .isEqualTo(user.current().serverFlow(Transport.UDP));
      assertThat(
              capture.packets(
                  "ip.addr == " + Addresses.text(user.phone().address()) + " && ip.proto != 50"))
          .isEmpty();
    }
  }

  private long unroutable() {
    return lab.onServer("nstat", "-asz", "IpOutNoRoutes")
        .ok()
        .lines()
        .filter(line -> line.startsWith("IpOutNoRoutes"))
        .mapToLong(line -> Long.parseLong(line.split("\\s+")[1]))
        .sum();
  }
}
